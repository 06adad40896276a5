using System.Net.Security;
using System.Net.Sockets;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace Bptf.Delivery.Receivers.Email;

/// <summary>Hands mail to one server, with a timeout and retries. Its errors name neither host nor password.</summary>
internal sealed class SmtpEndpoint(ReceiverOptions options, DeliveryOptions delivery, TimeProvider time)
{
    private const int FirstPermanentStatus = 500;

    // RFC 5321, section 4.5.3.2. A server that scans a mail before it answers has it already, so to give up early and
    // try again would deliver it twice.
    private static readonly TimeSpan CommandTimeout = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan DataTimeout = TimeSpan.FromMinutes(10);

    private readonly MessageRetries _attempts = new(delivery, time, hasOwnTimeouts: true);
    private readonly Uri _url = new(options.Url!);

    /// <returns>Why some recipients did not get it, or null where all did.</returns>
    public async Task<string?> SendAsync(MimeMessage mail, CancellationToken cancellation)
    {
        string? shortfall = null;
        await _attempts.RunAsync(async token => shortfall = await SendOnceAsync(mail, token), "", cancellation);
        return shortfall;
    }

    private async Task SayGoodbyeAsync(SmtpClient client, CancellationToken cancellation)
    {
        try
        {
            await WithinAsync(delivery.Timeout, token => client.DisconnectAsync(quit: true, token), cancellation);
        }
        catch (Exception error) when (
            error is IOException or OperationCanceledException or ProtocolException or DeliveryException)
        {
            // The server has the mail. To fail now would have it sent twice.
        }
    }

    private async Task<string?> SendOnceAsync(MimeMessage mail, CancellationToken cancellation)
    {
        using var client = new Client(options);
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        var (host, port) = (_url.IdnHost, MailSettings.PortOf(_url));
        try
        {
            await WithinAsync(delivery.Timeout, token => socket.ConnectAsync(host, port, token).AsTask(), cancellation);
            await WithinAsync(
                CommandTimeout,
                token => client.ConnectAsync(socket, host, port, MailSettings.SecurityOf(options), token),
                cancellation);
            if (!string.IsNullOrEmpty(options.Username))
            {
                await WithinAsync(
                    CommandTimeout,
                    token => client.AuthenticateAsync(options.Username, options.Password ?? "", token),
                    cancellation);
            }

            await WithinAsync(CommandTimeout + DataTimeout, token => client.SendAsync(mail, token), cancellation);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested && Explain(error, client) is { } failure)
        {
            throw failure;
        }

        await SayGoodbyeAsync(client, cancellation);
        return client.Rejections.Count == 0 ? null : string.Join(' ', client.Rejections);
    }

    /// <summary>A step that runs out of time is left for a later round, and not tried again at once.</summary>
    private async Task WithinAsync(TimeSpan limit, Func<CancellationToken, Task> step, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(limit, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancellation);
        try
        {
            await step(either.Token);
        }
        catch (Exception) when (timeout.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            throw Lasting($"It did not answer within {limit.TotalSeconds} s.");
        }
    }

    private DeliveryException? Explain(Exception error, Client client) => error switch
    {
        SmtpCommandException answer => Explain(answer),
        AuthenticationException => Lasting(
            $"It did not accept the username and password{ShortReason.Clause(error.Message, options)}."),
        ServiceNotAuthenticatedException => Lasting(
            $"It asks for a login or for STARTTLS{ShortReason.Clause(error.Message, options)}. Check the settings."),
        SslHandshakeException when client.CertificateProblem != SslPolicyErrors.None => Lasting(
            client.CertificateProblem.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
                ? "Its certificate is not for the host in its url."
                : "Its certificate has expired or is not trusted. For an authority of your own, set caFile."),
        SslHandshakeException => new("No TLS connection to it could be made. Port 587 takes smtp:// and 465 smtps://."),
        NotSupportedException when !client.IsConnected => Lasting(
            "It does not offer STARTTLS. To send without encryption, set startTls to false."),
        NotSupportedException => Lasting("It offers no way to log in that is known here. It may need STARTTLS first."),
        SocketException { SocketErrorCode: SocketError.HostNotFound } => new("Its host name is not known."),
        SocketException => new("It could not be reached."),
        IOException or ProtocolException or TimeoutException => new("The connection to it broke."),
        _ => null,
    };

    private DeliveryException Explain(SmtpCommandException answer)
    {
        var status = (int)answer.StatusCode;
        var text = $"It answered {status}{ShortReason.Clause(answer.Message, options)}.";
        if (status < FirstPermanentStatus)
        {
            return new DeliveryException(text);
        }

        // A sender or a recipient that it will not take would be the same for any message.
        var isAboutMessage = answer.ErrorCode == SmtpErrorCode.MessageNotAccepted;
        return new DeliveryException(text, isAboutMessage ? FailureKind.Refused : FailureKind.Lasting);
    }

    private static DeliveryException Lasting(string text) => new(text, FailureKind.Lasting);

    /// <summary>Goes on past a recipient who does not exist, and can trust a private authority.</summary>
    private sealed class Client : SmtpClient
    {
        private readonly ReceiverOptions _options;

        public Client(ReceiverOptions options)
        {
            _options = options;

            // Each step has a timeout of its own.
            Timeout = System.Threading.Timeout.Infinite;
            CheckCertificateRevocation = false;
            ServerCertificateValidationCallback = (_, certificate, chain, errors) =>
            {
                CertificateProblem = PrivateAuthority.Recheck(options.CaFile, certificate, chain, errors);
                return CertificateProblem == SslPolicyErrors.None;
            };
        }

        public List<string> Rejections { get; } = [];

        public SslPolicyErrors CertificateProblem { get; private set; }

        protected override void OnRecipientNotAccepted(
            MimeMessage message, MailboxAddress mailbox, SmtpResponse response)
        {
            var status = (int)response.StatusCode;
            var text = $"It answered {status} for {mailbox.Address}{ShortReason.Clause(response.Response, _options)}.";

            // Whoever is only put off for now would never get a mail that went to the others.
            if (status < FirstPermanentStatus)
            {
                throw new DeliveryException(text);
            }

            Rejections.Add(text);
        }

        protected override void OnNoRecipientsAccepted(MimeMessage message) =>
            throw Lasting(string.Join(' ', Rejections));
    }
}
