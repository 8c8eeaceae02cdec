/* What this process does with signals. */
#ifndef ASSAY_IO_OS_SIGNALS_H
#define ASSAY_IO_OS_SIGNALS_H

/* From now on, a request to stop (SIGINT or SIGTERM) waits until it is taken. Returns a descriptor for
 * pipe_wait(), to be closed by pipe_close(); or -1, and the signals then end the process as usual. */
int signals_catch_stop(void);

/* Once pipe_wait() has found the descriptor ready: the signal's number, or 0. */
int signals_take(int descriptor);

/* A limit on file size then fails the write, as a full disk does, rather than killing the process. */
void signals_ignore_file_size_limit(void);

#endif
