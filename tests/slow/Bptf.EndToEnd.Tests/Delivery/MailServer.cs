using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Bptf.Tests.Support;
using MimeKit;

namespace Bptf.Tests.Delivery;

/// <summary>A real SMTP server, aiosmtpd, as mail-server.py sets it up.</summary>
public sealed class MailServer : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private Process? _process;
    private string[] _ports = [];

    public string Certificate => _folder["certificate.pem"];

    public string PlainUrl => $"smtp://127.0.0.1:{Port(0)}";

    public string LoginUrl => $"smtp://127.0.0.1:{Port(1)}";

    public string TlsUrl => $"smtps://127.0.0.1:{Port(2)}";

    /// <summary>Whether it has taken a mail that says "Scanned", and holds back its answer.</summary>
    public bool IsScanning => File.Exists(_folder["scanning"]);

    public void FinishScanning() => File.Delete(_folder["scanning"]);

    public async ValueTask InitializeAsync()
    {
        WriteCertificate();

        // The system's package is only seen by the system's Python, which need not be the first on the PATH.
        string?[] pythons = ["/usr/bin/python3", Repository.FindProgram("python3")];
        foreach (var python in pythons.Where(File.Exists))
        {
            var script = Repository.PathOf("tests/slow/Bptf.EndToEnd.Tests/Delivery/mail-server.py");
            var process = Process.Start(new ProcessStartInfo(python!, [script, _folder.Path])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            if (await process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)) is { } ports)
            {
                _process = process;
                _ports = ports.Split(' ');
                return;
            }

            Assert.Contains("No module named 'aiosmtpd'", await process.StandardError.ReadToEndAsync());
            process.Dispose();
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_process is not null)
        {
            _process.Kill(entireProcessTree: true);
            await _process.WaitForExitAsync();
            _process.Dispose();
        }

        _folder.Dispose();
    }

    /// <summary>What has arrived for an address, oldest first.</summary>
    public MimeMessage[] MailOf(string address) => Directory.Exists(_folder[address])
        ? [.. Directory.GetFiles(_folder[address]).Order().Select(path => MimeMessage.Load(path))]
        : [];

    public void FillMailbox(string address) => _folder.Write($"{address}.full", "");

    public void EmptyMailbox(string address) => File.Delete(_folder[$"{address}.full"]);

    private string Port(int index)
    {
        Assert.SkipWhen(_process is null, "Python's aiosmtpd is not installed.");
        return _ports[index];
    }

    private void WriteCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Test mail server", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        _folder.Write("certificate.pem", certificate.ExportCertificatePem());
        _folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
    }
}
