"""A client and a server on a socket pair: each way to log in, commands, SFTP, keys and configuration."""
import io, os, socket, threading
import paramiko

KEYS = [paramiko.RSAKey.generate(2048), paramiko.ECDSAKey.generate()]

class Server(paramiko.ServerInterface):
    def get_allowed_auths(self, user): return "password,publickey,keyboard-interactive"
    def check_auth_password(self, user, password): return paramiko.AUTH_SUCCESSFUL if password == "right" else paramiko.AUTH_FAILED
    def check_auth_publickey(self, user, key): return paramiko.AUTH_SUCCESSFUL
    def check_auth_interactive(self, user, methods): return paramiko.InteractiveQuery("title", "text", "Code:")
    def check_auth_interactive_response(self, answers): return paramiko.AUTH_SUCCESSFUL
    def check_channel_request(self, kind, number): return paramiko.OPEN_SUCCEEDED
    def check_channel_pty_request(self, *request): return True
    def check_channel_shell_request(self, channel): return True
    def check_channel_exec_request(self, channel, command):
        def answer():
            channel.sendall(channel.recv(100))
            channel.sendall_stderr(b"warning\n")
            channel.send_exit_status(0)
            channel.close()
        threading.Thread(target=answer).start()
        return True

class Files(paramiko.SFTPServerInterface):
    def stat(self, path): return paramiko.SFTPAttributes.from_stat(os.stat(path), path)
    def list_folder(self, path): return [self.stat(name) for name in os.listdir(path)]
    def open(self, path, flags, attributes):
        handle = paramiko.SFTPHandle(flags)
        handle.readfile = handle.writefile = os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT), "r+b")
        return handle

def serve(key, kex=None):
    near, far = socket.socketpair()
    server = paramiko.Transport(far)
    server.add_server_key(key)
    server.use_compression()
    server.set_subsystem_handler("sftp", paramiko.SFTPServer, Files)
    if kex:
        server.get_security_options().kex = [kex]
    server.start_server(threading.Event(), Server())
    return near

def refused(action, *arguments):
    try:
        action(*arguments)
    except (OSError, paramiko.SSHException):
        pass

for key, kex, login in [
    (KEYS[0], "curve25519-sha256@libssh.org", dict(password="right")),
    (KEYS[1], "ecdh-sha2-nistp256", dict(pkey=KEYS[0])),
    (KEYS[0], "diffie-hellman-group14-sha256", dict(pkey=KEYS[1])),
]:
    with paramiko.SSHClient() as client:
        client.set_missing_host_key_policy(paramiko.AutoAddPolicy())
        client.connect("peer", username="user", sock=serve(key, kex), compress=True, allow_agent=False, look_for_keys=False, **login)
        client.save_host_keys("known_hosts")
        stdin, stdout, stderr = client.exec_command("echo", get_pty=True)
        stdin.write("line\n")
        stdin.flush()
        stdout.readlines(), stderr.read(), stdout.channel.recv_exit_status()
        with client.invoke_shell() as shell:
            shell.resize_pty(100, 40), shell.fileno(), shell.recv_ready()
        client.get_transport().renegotiate_keys()
        client.get_transport().global_request("keepalive")
        with client.open_sftp() as sftp:
            sftp.putfo(io.BytesIO(b"line\n" * 20000), "file")
            sftp.getfo("file", io.BytesIO())
            with sftp.open("file", "r+") as file:
                file.readline(), file.seek(5), file.write("more"), list(file.readv([(0, 5)]))
            [str(each) for each in sftp.listdir_attr()], list(sftp.listdir_iter()), sftp.normalize(".")
            for action in [sftp.mkdir, sftp.rmdir, sftp.remove, sftp.readlink, sftp.lstat]:
                refused(action, "other")

with paramiko.Transport(serve(KEYS[0])) as transport:
    transport.connect()
    refused(transport.auth_none, "user")
    refused(transport.auth_password, "user", "wrong")
    transport.auth_interactive("user", lambda *prompt: ["code"])

for key in KEYS:
    key.write_private_key_file("key", "secret")
    assert type(key).from_private_key_file("key", "secret") == key and key.get_fingerprint()
known = paramiko.HostKeys("known_hosts")
known.check("peer", KEYS[0]), known.hash_host("peer"), dict(known["peer"])
configuration = paramiko.SSHConfig.from_text("Host a* !ab\n HostName %h.test\n Port 2\nMatch host a user *\n Compression yes")
configuration.lookup("a").as_int("port")
