"""TAK Servers on loopback: a TLS socket that the test drives, and taky."""

import contextlib
import shutil
import socket
import ssl
import subprocess
import time

import pytest

PATIENCE = 30  # s


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(('127.0.0.1', 0))
        return probe.getsockname()[1]


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def certificate(folder, name):
    """Return a file with a self-signed certificate for `name`, and its key."""
    if not shutil.which('openssl'):
        pytest.skip('needs openssl')
    words = 'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout -'
    subject = ['-subj', f'/CN={name}', '-addext', f'subjectAltName=DNS:{name}']
    made = subprocess.run([*words.split(), *subject], check=True, capture_output=True)
    (path := folder / f'{name}.pem').write_bytes(made.stdout)
    return str(path)


@contextlib.contextmanager
def plain_server(folder):
    """Yield its address, a client's parameters, and a function that accepts a client."""
    server, client = certificate(folder, 'takserver'), certificate(folder, 'client')
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=client)
    context.verify_mode = ssl.CERT_REQUIRED
    context.load_cert_chain(server)
    with socket.create_server(('127.0.0.1', 0)) as listener:
        listener.settimeout(PATIENCE)

        def accept():
            stream = listener.accept()[0]
            stream.settimeout(PATIENCE)
            return context.wrap_socket(stream, server_side=True)

        files = {'tak_ca_file': server, 'tak_certificate_file': client}
        address = f'tls://127.0.0.1:{listener.getsockname()[1]}'
        yield address, files | {'tak_server_name': 'takserver'}, accept


@contextlib.contextmanager
def taky(folder):
    """Yield its address, and a client's parameters."""
    if not shutil.which('taky'):
        pytest.skip('needs taky on the PATH')
    site, port = folder / 'taky', free_port()
    setup = 'takyctl setup --host takserver --bind-ip 127.0.0.1 --public-ip 127.0.0.1 taky'
    subprocess.run(setup.split(), cwd=folder, check=True)
    subprocess.run(['takyctl', 'build_client', '--dump_pem', 'uav'], cwd=site, check=True)
    (site / 'taky.conf').write_text((site / 'taky.conf').read_text().replace('8089', str(port)))
    export = f'openssl pkcs12 -in {next(site.glob("uav*.p12")).name} -nodes -out uav.pem'
    subprocess.run([*export.split(), '-passin', 'pass:atakatak'], cwd=site, check=True)
    files = {'tak_ca_file': f'{site}/ssl/ca.crt', 'tak_certificate_file': f'{site}/uav.pem'}
    with subprocess.Popen(['taky', '-c', 'taky.conf'], cwd=site) as process:
        try:
            yield f'tls://127.0.0.1:{port}', files | {'tak_server_name': 'takserver'}
        finally:
            process.kill()
