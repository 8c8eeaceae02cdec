/* Every rule must fire in some test. The tests add the rules that they have seen to the file $ASSAY_RULE_LOG,
 * if that variable is set, and tests/check_rules.py reads it. */
#ifndef ASSAY_TESTS_SUPPORT_RULE_LOG_H
#define ASSAY_TESTS_SUPPORT_RULE_LOG_H

/* The test has looked for a finding of this rule, and it was there. */
void rule_log_add(const char *id);

/* What this test sees from now on does not count, as other machines skip it. */
void rule_log_stop(void);

#endif
