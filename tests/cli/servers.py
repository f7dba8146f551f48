"""Runs a command beside a server on loopback, whose address is in $SERVER_URL.

usage: servers.py mirror FOLDER -- COMMAND...        the files in FOLDER
       servers.py proxy USER:PASSWORD -- COMMAND...  a proxy to loopback; notes paths in proxy.log
       servers.py flood BYTES -- COMMAND...          answers every POST with so many zeros
       servers.py openssl CA -- COMMAND...           /tsa and /ocsp by the openssl program
"""
import base64
import contextlib
import http.client
import http.server
import os
import subprocess
import sys
import threading
import urllib.parse

KIND, ARGUMENT, COMMAND = sys.argv[1], sys.argv[2], sys.argv[4:]


class Mirror(http.server.SimpleHTTPRequestHandler):
    def __init__(self, *connection):
        super().__init__(*connection, directory=ARGUMENT)


class Handler(http.server.BaseHTTPRequestHandler):
    def body(self):
        return self.rfile.read(int(self.headers.get('Content-Length', 0)))

    def answer(self, status, headers, body=b''):
        self.send_response(status)
        for name, value in {**headers, 'Content-Length': len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)


class Proxy(Handler):
    def forward(self):
        body, target = self.body(), urllib.parse.urlsplit(self.path)
        credentials = 'Basic ' + base64.b64encode(ARGUMENT.encode()).decode()
        if self.headers['Proxy-Authorization'] != credentials:
            return self.answer(407, {'Proxy-Authenticate': 'Basic realm="office"'})
        if target.hostname != '127.0.0.1':
            return self.answer(403, {})
        with open('proxy.log', 'a') as log:
            print(target.path, file=log)
        service = http.client.HTTPConnection(target.netloc)
        service.request(self.command, target.path, body,
                        {'Content-Type': self.headers.get('Content-Type', '')})
        try:
            reply = service.getresponse()
        except ConnectionError:
            return self.answer(502, {})
        self.answer(reply.status, {'Content-Type': reply.getheader('Content-Type')}, reply.read())

    do_GET = do_POST = forward


class OpenSSL(Handler):
    def do_POST(self):
        with open('request', 'wb') as request:
            request.write(self.body())
        keys = f'{ARGUMENT}/keys'
        media_type, command = {
            '/tsa': ('application/timestamp-reply',
                     ['ts', '-reply', '-config', 'tsa.cnf', '-queryfile', 'request', '-out', 'reply',
                      '-signer', f'{keys}/stamper.pem', '-inkey', f'{keys}/stamper.key']),
            '/ocsp': ('application/ocsp-response',
                      ['ocsp', '-index', 'index.txt', '-CA', f'{ARGUMENT}/issuing.pem',
                       '-reqin', 'request', '-respout', 'reply',
                       '-rsigner', f'{keys}/answerer.pem', '-rkey', f'{keys}/answerer.key']),
        }[self.path]
        subprocess.run(['openssl', *command, '-passin', f'file:{ARGUMENT}/pin'], check=True,
                       capture_output=True)
        with open('reply', 'rb') as reply:
            self.answer(200, {'Content-Type': media_type}, reply.read())


class Flood(Handler):
    def do_POST(self):
        self.body()
        self.send_response(200)
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            for _ in range(int(ARGUMENT) >> 16):
                self.wfile.write(bytes(1 << 16))


handler = {'mirror': Mirror, 'proxy': Proxy, 'flood': Flood, 'openssl': OpenSSL}[KIND]
handler.log_message = lambda *_: None
server = http.server.HTTPServer(('127.0.0.1', 0), handler)
threading.Thread(target=server.serve_forever, daemon=True).start()
os.environ['SERVER_URL'] = f'http://127.0.0.1:{server.server_port}/'
sys.exit(subprocess.call(COMMAND))
