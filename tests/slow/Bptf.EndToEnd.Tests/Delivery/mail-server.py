"""A mail server for the tests, on three loopback ports: plain, STARTTLS with a login, and TLS throughout.

It prints the ports, writes each mail to FOLDER/RECIPIENT/, and ends when its standard input closes.
"""
import asyncio
import logging
import ssl
import sys
from pathlib import Path

from aiosmtpd.smtp import SMTP, AuthResult

folder = Path(sys.argv[1])


class Mailboxes:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 5.1.1 No such user"
        if (folder / f"{address}.full").exists():
            return "452 4.2.2 Mailbox full"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if b"lottery" in envelope.content:
            return "554 5.7.1 Looks like spam"
        for address in envelope.rcpt_tos:
            mailbox = folder / address
            mailbox.mkdir(exist_ok=True)
            (mailbox / f"{len(list(mailbox.iterdir())):04}.eml").write_bytes(envelope.content)
        if b"Scanned" in envelope.content:
            (folder / "scanning").touch()
            while (folder / "scanning").exists():
                await asyncio.sleep(0.05)
        return "250 OK"


def check_login(server, session, envelope, mechanism, login):
    return AuthResult(success=(login.login, login.password) == (b"bptf", b"open sesame"), handled=False)


async def main():
    logging.disable()
    loop = asyncio.get_running_loop()
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(folder / "certificate.pem", folder / "key.pem")

    async def listen(wrapped_in=None, **settings):
        def session():
            return SMTP(Mailboxes(), hostname="localhost", **settings)

        server = await loop.create_server(session, "127.0.0.1", 0, ssl=wrapped_in)
        return server.sockets[0].getsockname()[1]

    plain = await listen()
    with_login = await listen(tls_context=tls, require_starttls=True, auth_required=True, authenticator=check_login)
    wrapped = await listen(wrapped_in=tls)
    print(plain, with_login, wrapped, flush=True)
    await loop.run_in_executor(None, sys.stdin.read)


asyncio.run(main())
