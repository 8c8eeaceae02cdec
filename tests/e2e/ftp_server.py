"""Serves a folder by FTP on loopback. Needs Debian's python3-pyftpdlib and python3-openssl."""
import logging
import sys

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler, TLS_DTPHandler, TLS_FTPHandler
from pyftpdlib.servers import FTPServer


class DataHandler(TLS_DTPHandler):
    def readable(self):
        """libcurl starts its handshake before it asks for a file, which pyftpdlib would take for a hang-up."""
        return self._ssl_accepting or super().readable()


class ImplicitHandler(TLS_FTPHandler):
    def handle(self):
        self.secure_connection(self.ssl_context)

    def handle_ssl_established(self):
        super().handle()


TLS_FTPHandler.dtp_handler = DataHandler
scheme, port, root, certificate = sys.argv[1:]
handler = {"ftp": FTPHandler, "ftpes": TLS_FTPHandler, "ftps": ImplicitHandler}[scheme]
handler.certfile = certificate
handler.tls_control_required = handler.tls_data_required = True
handler.auth_failed_timeout = 0.01
handler.authorizer = DummyAuthorizer()
handler.authorizer.add_user("keeper", "s3cret/w@rd", root)
handler.authorizer.override_perm("keeper", f"{root}/closed", "", recursive=True)
logging.basicConfig(level=logging.CRITICAL)
FTPServer(("127.0.0.1", int(port)), handler).serve_forever()
