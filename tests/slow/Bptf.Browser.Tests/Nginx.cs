using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Bptf.Tests.Support;

namespace Bptf.Tests.Web;

/// <summary>A real nginx on loopback, which ends HTTPS and passes one path on, as the docs set it up.</summary>
internal sealed class Nginx : IDisposable
{
    private readonly string _program = Repository.Program("nginx");
    private readonly TempFolder _folder = new();
    private readonly int _port = FreePort();
    private Process? _process;

    public string PublicUrl => $"https://127.0.0.1:{_port}/tools/bptf";

    public async Task StartAsync(Uri dashboard)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        _folder.Write("site.pem", certificate.ExportCertificatePem() + "\n" + key.ExportPkcs8PrivateKeyPem());
        var settings = _folder.Write("nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
                access_log off;
                client_body_temp_path temp;
                proxy_temp_path temp;
                fastcgi_temp_path temp;
                uwsgi_temp_path temp;
                scgi_temp_path temp;
                server {
                    listen 127.0.0.1:{{_port}} ssl;
                    ssl_certificate site.pem;
                    ssl_certificate_key site.pem;
                    location / { return 404; }
                    location /tools/bptf/ { proxy_pass {{dashboard.GetLeftPart(UriPartial.Authority)}}; }
                }
            }
            """);

        _process = Process.Start(_program, ["-p", _folder.Path, "-c", settings, "-e", _folder["error.log"]]);

        // It writes its process id once it listens.
        await Wait.UntilAsync(() => _process.HasExited || File.Exists(_folder["nginx.pid"]));
        Assert.False(_process.HasExited, await File.ReadAllTextAsync(_folder["error.log"]));
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _folder.Dispose();
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
