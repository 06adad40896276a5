using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Bptf.Delivery;
using Bptf.Delivery.Receivers;
using Bptf.Shared.Alerts;
using Bptf.Storage.Monitors;
using Bptf.Tests.Support;

namespace Bptf.Tests.Delivery;

public sealed class ReceiverTests : IDisposable
{
    private readonly DeliveryRig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Every_kind_of_message_fits_the_published_schema()
    {
        _rig.Add("ops");
        foreach (var kind in Enum.GetValues<TransitionKind>())
        {
            _rig.Commit(
                kind, [.. Enum.GetValues<AlertKind>().Select(k => DeliveryRig.Surge($"a{k}") with { Kind = k })]);
        }

        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("bare") with { Component = null, Pairs = [], Series = [] });
        await _rig.DeliverAsync();

        Assert.Equal(10, _rig.Accepted.Count);
        Assert.All(_rig.Accepted, posted => Assert.True(Fits(JsonNode.Parse(posted.Body)!), posted.Id));
        Assert.All(_rig.Accepted, posted => Assert.Equal("application/cloudevents+json", posted.ContentType));
    }

    [Fact]
    public void The_schema_describes_every_field_allows_new_ones_and_refuses_wrong_ones()
    {
        var alert = DeliveryRig.Surge("a") with
        {
            Headline = "paris warns berlin",
            Grounds = new(30, 2, 20, 30, 12),
            Reason = "It died down.",
            Became = "b",
        };
        var page = new Uri("https://bptf.example/alerts/a");
        var message = JsonNode.Parse(AlertMessage.Encode(new(1, TransitionKind.Fired, default, alert), page))!;
        var schema = JsonNode.Parse(File.ReadAllText(Repository.PathOf("schemas/alert.v1.schema.json")))!;
        Assert.Equal(Keys(schema["properties"]), Keys(message));
        Assert.Equal(Keys(schema["$defs"]!["alert"]!["properties"]), Keys(message["data"]));

        message["data"]!["addedLater"] = 1;
        Assert.True(Fits(message));
        message["data"]!["component"]!["peak"] = "June";
        Assert.False(Fits(message));

        static IEnumerable<string> Keys(JsonNode? node) => node!.AsObject().Select(field => field.Key).Order();
    }

    [Fact]
    public void The_signature_is_that_of_the_Standard_Webhooks_example() => Assert.Equal(
        "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
        WebhookReceiver.Signature(
            WebhookReceiver.KeyOf("whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw")!,
            "msg_p5jXN8AQM9LWM0D4loKWxJek",
            "1614265330",
            "{\"test\": 2432232314}"u8));

    [Fact]
    public async Task A_webhook_is_retried_under_one_id_and_each_attempt_is_signed()
    {
        var key = Encoding.ASCII.GetBytes(new string('k', 32));
        _rig.Add("ops").Secret = "whsec_" + Convert.ToBase64String(key);
        _rig.Answer = _ =>
        {
            _rig.Time.Advance(TimeSpan.FromSeconds(_rig.Attempts.Count == 2 ? 20 : 1));
            return new(_rig.Attempts.Count == 1 ? HttpStatusCode.InternalServerError : HttpStatusCode.NoContent);
        };
        _rig.Fire("a");

        Assert.Null(Assert.Single(await _rig.DeliverAsync()).Error);

        Assert.Equal(3, _rig.Attempts.Select(posted => posted.Headers["webhook-timestamp"]).Distinct().Count());
        Assert.All(_rig.Attempts, posted =>
        {
            var signed = $"a.fired.{posted.Headers["webhook-timestamp"]}.{Encoding.UTF8.GetString(posted.Body)}";
            var signature = Convert.ToBase64String(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(signed)));
            Assert.Equal(
                ("a.fired", $"v1,{signature}"), (posted.Headers["webhook-id"], posted.Headers["webhook-signature"]));
        });
    }

    [Fact]
    public async Task A_long_Retry_After_ends_the_round()
    {
        _rig.Add("ops");
        _rig.Answer = _ =>
            new(HttpStatusCode.TooManyRequests) { Headers = { RetryAfter = new(TimeSpan.FromMinutes(10)) } };
        _rig.Fire("a");

        Assert.Equal(1, Assert.Single(await _rig.DeliverAsync()).Pending);
        Assert.Single(_rig.Attempts);
    }

    [Fact]
    public async Task Addresses_and_secrets_reach_neither_the_logs_nor_the_store()
    {
        _rig.Add("ops").Url = "http://user:hush@hush.invalid/hush";
        _rig.Add("odd").Headers["Authorization"] = "Bearer hush";
        _rig.Answer = p =>
            throw (p.Url.Host == "odd.invalid" ? new FormatException("hush") : new HttpRequestException("hush"));
        _rig.Fire("a");

        Assert.All(await _rig.DeliverAsync(), report => Assert.NotNull(report.Error));

        Assert.Equal(
            ["Basic dXNlcjpodXNo", "Bearer hush"],
            _rig.Attempts.Select(p => p.Headers["Authorization"]).Distinct().Order());
        Assert.Equal(2, _rig.Logs.Count);
        Assert.All(
            Directory.GetFiles(_rig.Store.Root, "*.json", SearchOption.AllDirectories).Select(File.ReadAllText)
                .Concat(_rig.Logs.GetSnapshot().Select(log => log.Message + log.Exception)),
            text => Assert.DoesNotContain("hush", text));
    }

    [Fact]
    public async Task Slack_gets_the_feeds_text_as_text()
    {
        _rig.Add("chat", ReceiverType.Slack);
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("a") with
        {
            Title = "A & <!channel>",
            Evidence = ["<@U1> Monitoring", "ftp://news.example/", "https://news.example/a?b=1&c=2|x><!here>"],
        });

        await _rig.DeliverAsync();

        Assert.Equal(
            """
            *Warning:* A &amp; &lt;!channel&gt;
            • <https://news.example/a?b=1&amp;c=2%7Cx%3E%3C!here%3E|news.example>
            Search: France Germany 13 June 2025
            Monitor `daily`, feed `custom`, message `a.fired`
            """,
            Assert.Single(_rig.Accepted).Json.GetProperty("text").GetString());
    }

    [Fact]
    public async Task Slack_leads_with_the_headline_as_a_quotation_in_which_nothing_is_markup()
    {
        _rig.Add("chat", ReceiverType.Slack);
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("a") with
        {
            Headline = "x” <!channel> @here *a* [b](https://c.example) `d`\n> u.s. 2.5: \u202E",
        });

        await _rig.DeliverAsync();

        Assert.StartsWith(
            "*Warning:* “x’ ＜!channel＞ ＠here ＊a＊ ［b］(https：//c．example) ｀d｀ ＞ u.s. 2.5: \uFFFD”\nFrance",
            Assert.Single(_rig.ChatTexts));
    }

    [Theory]
    [InlineData("It is over.", "*Resolved:* It is over. The level stays high.\n")]
    [InlineData("It is over: the level stays high, at 40.", "*Resolved:* It is over: the level stays high, at 40.\n")]
    public async Task A_resolved_alert_gives_its_reason_once(string title, string expected)
    {
        _rig.Add("chat", ReceiverType.Slack);
        _rig.Commit(
            TransitionKind.Resolved, DeliveryRig.Surge("a") with { Title = title, Reason = "The level stays high." });

        await _rig.DeliverAsync();

        Assert.StartsWith(expected, Assert.Single(_rig.ChatTexts));
    }

    [Fact]
    public async Task Every_receiver_gets_the_headline_and_the_alerts_page()
    {
        const string Page = "https://bptf.example/watch/alerts/a";
        _rig.PublicRoot = new("https://bptf.example/watch/");
        _rig.Add("ops");
        _rig.Add("chat", ReceiverType.Slack);
        _rig.Add("am", ReceiverType.Alertmanager);
        var alert = DeliveryRig.Surge("a") with { Headline = "paris warns berlin" };
        _rig.Commit(TransitionKind.Fired, alert);

        await _rig.DeliverAsync();

        var message = _rig.Accepted.Single(posted => posted.Url.Host == "ops.invalid").Json;
        Assert.Equal(Page, message.GetProperty("url").GetString());
        Assert.Equal(alert.Headline, message.GetProperty("data").GetProperty("headline").GetString());
        Assert.Contains($"<{Page}|Open the alert>", Assert.Single(_rig.ChatTexts));
        var posted = _rig.Accepted.First(posted => posted.Url.Host == "am.invalid").Json[0];
        var annotations = posted.GetProperty("annotations");
        Assert.Equal(Page, posted.GetProperty("generatorURL").GetString());
        Assert.Equal(alert.Title, annotations.GetProperty("summary").GetString());
        Assert.Equal($"“paris warns berlin” {alert.Title}", annotations.GetProperty("description").GetString());
    }

    [Fact]
    public async Task Alerts_found_in_hindsight_reach_no_receiver_and_are_never_pending()
    {
        _rig.Options.File = "alerts.jsonl";
        _rig.Add("am", ReceiverType.Alertmanager);
        _rig.Answer = _ => new(HttpStatusCode.BadGateway);
        _rig.Fire("now");
        _rig.Commit(TransitionKind.Fired, DeliveryRig.Surge("past") with { Hindsight = true });

        Assert.Equal([0, 1], (await _rig.DeliverAsync()).Select(report => report.Pending));
        _rig.Answer = _ => new(HttpStatusCode.OK);
        await _rig.DeliverAsync();

        Assert.Contains("now.fired", Assert.Single(File.ReadAllLines(_rig.Store.PathOf("alerts.jsonl"))));
        Assert.NotEmpty(_rig.Accepted);
        Assert.All(_rig.Attempts, posted => Assert.DoesNotContain("past", Encoding.UTF8.GetString(posted.Body)));
    }

    [Theory]
    [InlineData("{\"spec", 0, "")]
    [InlineData("{}\n{\"specversion\":\"1.0\",", 9000, "{}\n")]
    [InlineData("{}\n\0\0\0", 0, "{}\n")]
    [InlineData("{}\n{\"mine\":1}", 0, "{}\n{\"mine\":1}\n")]
    public async Task The_file_loses_a_torn_message_and_nothing_else(string before, int padding, string kept)
    {
        var path = _rig.Store.PathOf(_rig.Options.File = "alerts.jsonl");
        File.WriteAllText(path, before + new string(' ', padding));
        _rig.Fire("a");

        await _rig.DeliverAsync();

        var message = AlertMessage.Encode(new(1, TransitionKind.Fired, _rig.Time.GetUtcNow(), DeliveryRig.Surge("a")));
        Assert.Equal(kept + Encoding.UTF8.GetString(message) + "\n", File.ReadAllText(path));
    }

    [Fact]
    public void Wrong_settings_are_named_without_their_values()
    {
        var receiver = new ReceiverOptions { Url = "hush", Secret = "hush", Headers = { ["X-Key"] = "hush\n" } };

        Assert.Equal(["url", "secret", "headers:X-Key"], receiver.Problems().Select(problem => problem.Key));
        Assert.All(receiver.Problems(), problem => Assert.DoesNotContain("hush", problem.Problem));
        Assert.Equal(
            2, new DeliveryOptions { Receivers = { ["file"] = receiver, ["a/b"] = receiver } }.Problems().Count());
    }

    private static bool Fits(JsonNode message) => Schemas.Fits("alert", message.ToJsonString());
}
