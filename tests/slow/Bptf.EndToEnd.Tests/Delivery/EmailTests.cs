using System.Net;
using System.Net.Sockets;
using Bptf.Delivery;
using Bptf.Delivery.Receivers.Email;
using Bptf.Shared.Alerts;
using Bptf.Shared.Text;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using MailKit.Security;
using MimeKit;

namespace Bptf.Tests.Delivery;

public sealed class EmailTests : IClassFixture<MailServer>, IDisposable
{
    private readonly DeliveryRig _rig = new();
    private readonly MailServer _server;
    private readonly ReceiverOptions _receiver;
    private readonly string _address = $"desk-{Guid.NewGuid():N}@example.org";

    public EmailTests(MailServer server)
    {
        _server = server;
        _receiver = _rig.Add("desk", ReceiverType.Email);
        _receiver.From = "Bptf <bptf@example.org>";
        _receiver.To.Add(_address);
    }

    private MimeMessage[] Inbox => _server.MailOf(_address);

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task An_episode_arrives_as_one_thread_over_STARTTLS_with_a_login()
    {
        LogIn("open sesame");
        _rig.PublicRoot = new("https://bptf.example/watch/");
        var alert = DeliveryRig.Surge("a") with { Headline = "paris warns berlin" };
        _rig.Commit(TransitionKind.Fired, alert);
        await DeliverAsync();
        _rig.Commit(TransitionKind.Resolved, alert with { Title = "It is over.", Reason = "The level stays high." });

        Assert.Null((await DeliverAsync()).Error);

        Assert.Equal(["Warning: “paris warns berlin”", "Resolved: “paris warns berlin”"], Inbox.Select(m => m.Subject));
        Assert.Equal(["a.fired.desk@example.org", "a.resolved.desk@example.org"], Inbox.Select(m => m.MessageId));
        Assert.Equal(Inbox[0].MessageId, Inbox[1].InReplyTo);
        Assert.Equal([Inbox[0].Subject!, alert.Title], Inbox[0].TextBody!.ReplaceLineEndings("\n").Split('\n')[..2]);
        Assert.Contains("https://bptf.example/watch/alerts/a", Inbox[0].TextBody);
        Assert.Contains("<a href=\"https://bptf.example/watch/alerts/a\">", Inbox[0].HtmlBody);
        Assert.Contains("It is over. The level stays high.", Inbox[1].HtmlBody);
    }

    [Fact]
    public async Task Mail_and_a_digest_arrive_once_each_through_restarts_and_an_outage()
    {
        _receiver.Digest = "07:00";
        _receiver.Url = _server.PlainUrl;
        await DeliverAsync();

        // A port that is taken and does not listen refuses every connection.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _receiver.Url = $"smtp://{closed.LocalEndPoint}";
        _rig.Fire("calm");
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("grave", Severity.Critical));
        var beforeDigest = await DeliverAsync();
        _rig.Time.Advance(TimeSpan.FromDays(3));
        var afterDigest = await DeliverAsync();
        _receiver.Url = _server.PlainUrl;
        await DeliverAsync();
        var recovered = await DeliverAsync();

        Assert.Equal("It could not be reached.", beforeDigest.Error);
        Assert.Equal([1, 2, 0], [beforeDigest.Pending, afterDigest.Pending, recovered.Pending]);
        Assert.Collection(
            Inbox,
            mail => Assert.StartsWith("Critical: France threatened Germany", mail.Subject),
            mail => Assert.Matches(@"^Bptf digest, .*: 1 critical, 1 new$", mail.Subject));
        Assert.Contains("<h2", Inbox[1].HtmlBody);
    }

    [Fact]
    public async Task Markup_and_control_characters_in_a_headline_are_inert()
    {
        _receiver.Url = _server.TlsUrl;
        _receiver.CaFile = _server.Certificate;
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("a") with
        {
            Headline = "<img src=x onerror=alert(1)>\r\nBcc: spy@example.org \u202Eevil\u001B[2J =?utf-8?q?=1B?=",
            Evidence = ["javascript:alert(1)", "https://news.example/\"><script>alert(1)</script>"],
        });

        await DeliverAsync();

        var mail = Assert.Single(Inbox);
        Assert.Empty(_server.MailOf("spy@example.org"));
        Assert.Contains("Bcc: spy@example.org", mail.Subject);
        Assert.All(mail.Headers, header => Assert.Equal(ControlCharacters.Replace(header.Value), header.Value));
        Assert.Contains("&lt;img src=x onerror=alert(1)&gt;", mail.HtmlBody);
        Assert.DoesNotMatch("<img|<script|javascript:|\u202E|\u001B", mail.HtmlBody);
        Assert.DoesNotMatch("\u202E|\u001B", mail.TextBody);
    }

    [Fact]
    public async Task A_recipient_who_does_not_exist_is_named_and_holds_up_no_other()
    {
        _receiver.Url = _server.PlainUrl;
        _receiver.To.Insert(0, "nobody@example.org");
        _rig.Fire("a");

        await DeliverAsync();
        var report = await DeliverAsync();

        Assert.Single(Inbox);
        Assert.Equal("It answered 550 for nobody@example.org: 5.1.1 No such user.", report.Error);
        Assert.Null(report.FailingSince);
    }

    [Fact]
    public async Task Mail_that_is_put_off_waits_and_mail_that_is_refused_lets_later_mail_pass()
    {
        _receiver.Url = _server.PlainUrl;
        _server.FillMailbox(_address);
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("a") with { Headline = "lottery" }, DeliveryRig.Surge("b"));

        var putOff = await DeliverAsync();
        _server.EmptyMailbox(_address);
        var refused = await DeliverAsync();

        Assert.Contains("Mailbox full", putOff.Error);
        Assert.Contains("It answered 554: 5.7.1 Looks like spam.", refused.Error);
        Assert.Equal([2, 1], [putOff.Pending, refused.Pending]);
        Assert.StartsWith("b.fired", Assert.Single(Inbox).MessageId);
    }

    [Theory]
    [InlineData("wrong password", "did not accept the username and password")]
    [InlineData("no login", "asks for a login")]
    [InlineData("unknown authority", "is not trusted")]
    [InlineData("other host", "is not for the host")]
    [InlineData("no STARTTLS", "does not offer STARTTLS")]
    [InlineData("no such recipient", "550 for nobody@example.org")]
    public async Task A_wrong_set_up_sends_nothing_loses_nothing_and_says_what_to_mend(string fault, string advice)
    {
        LogIn(fault == "wrong password" ? "hush hush" : "open sesame");
        Action cause = fault switch
        {
            "no login" => () => _receiver.Username = null,
            "unknown authority" => () => _receiver.CaFile = null,
            "other host" => () => _receiver.Url = _server.LoginUrl.Replace("127.0.0.1", "localhost"),
            "no STARTTLS" => () => _receiver.Url = _server.PlainUrl,
            "no such recipient" => () => _receiver.To[0] = "nobody@example.org",
            _ => () => _receiver.Username = "bptf",
        };
        cause();
        _rig.Fire("a");

        var report = await DeliverAsync();

        Assert.Empty(Inbox);
        Assert.Equal(1, report.Pending);
        Assert.Contains(advice, report.Error);
        Assert.DoesNotMatch(@"hush|sesame|127\.0\.0\.1", report.Error);
    }

    [Theory]
    [InlineData("smtp://mail.example", 587, SecureSocketOptions.StartTls)]
    [InlineData("smtps://mail.example", 465, SecureSocketOptions.SslOnConnect)]
    [InlineData("smtp://localhost:25", 25, SecureSocketOptions.StartTlsWhenAvailable)]
    public void Beyond_loopback_mail_is_encrypted_by_default(string url, int port, SecureSocketOptions security)
    {
        Assert.Equal(port, MailSettings.PortOf(new Uri(url)));
        Assert.Equal(security, MailSettings.SecurityOf(new ReceiverOptions { Url = url }));
    }

    [Fact]
    public async Task A_server_that_answers_long_after_the_timeout_of_a_request_gets_one_copy_and_the_next_mail()
    {
        _receiver.Url = _server.PlainUrl;
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("a") with { Title = "Scanned." }, DeliveryRig.Surge("b"));

        var delivering = DeliverAsync();
        await Wait.UntilAsync(() => _server.IsScanning);
        _rig.Time.Advance(TimeSpan.FromMinutes(9));
        _server.FinishScanning();

        Assert.Null((await delivering).Error);
        Assert.Equal(["a.fired.desk@example.org", "b.fired.desk@example.org"], Inbox.Select(mail => mail.MessageId));
    }

    [Fact]
    public void Wrong_mail_settings_are_all_named()
    {
        var receiver = new ReceiverOptions
        {
            Type = ReceiverType.Email,
            Url = "smtp://mail.example",
            StartTls = false,
            Password = "hush",
            From = "bptf",
            To = { "a@example.org\r\nBcc: b@example.org" },
            CaFile = "missing.pem",
            Digest = "25:00",
            TimeZone = "Mars/Olympus",
        };

        Assert.Equal(
            ["startTls", "from", "to", "password", "caFile", "digest", "timeZone"],
            receiver.Problems().Select(problem => problem.Key));
        var webhook = new ReceiverOptions { Url = "https://ops.example", Digest = "07:00", To = { "a@example.org" } };
        Assert.Equal(["digest", "to"], webhook.Problems().Select(problem => problem.Key));
    }

    private void LogIn(string password)
    {
        _receiver.Url = _server.LoginUrl;
        _receiver.StartTls = true;
        _receiver.CaFile = _server.Certificate;
        _receiver.Username = "bptf";
        _receiver.Password = password;
    }

    private async Task<DeliveryReport> DeliverAsync() => Assert.Single(await _rig.DeliverAsync());
}
