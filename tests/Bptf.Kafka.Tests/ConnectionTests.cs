using System.Runtime.InteropServices;
using Bptf.Kafka;
using Bptf.Shared.Errors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Kafka;

public sealed class ConnectionTests
{
    [Theory]
    [InlineData("AWS_MSK_IAM", null, "cannot sign in by IAM")]
    [InlineData("OAUTHBEARER", null, "no token callback")]
    [InlineData("OAUTHBEARER", "oidc", null)]
    [InlineData("SCRAM-SHA-512", null, null)]
    public void A_mechanism_that_cannot_work_is_refused_by_name(string mechanism, string? method, string? problem)
    {
        var options = new KafkaOptions
        {
            Client =
            {
                ["security_protocol"] = "SASL_SSL",
                ["sasl_mechanism"] = mechanism,
                ["sasl_oauthbearer_method"] = method ?? "default",
            },
        };

        var problems = options.Problems().Select(one => one.Problem).ToList();

        Assert.Equal(problem is null ? 0 : 1, problems.Count);
        Assert.All(problems, text => Assert.Matches($"{mechanism}.*{problem}", text));
    }

    [Fact]
    public void Kerberos_is_refused_by_name_where_it_cannot_be_loaded()
    {
        var canLoad = !OperatingSystem.IsLinux() || NativeLibrary.TryLoad("libsasl2.so.3", out _);
        Assert.SkipWhen(canLoad, "This system can load Kerberos.");
        var options = new KafkaOptions { Brokers = "127.0.0.1:1", Client = { ["security.protocol"] = "sasl_ssl" } };

        var error = Assert.Throws<UsageException>(() => new KafkaConnection(options, NullLoggerFactory.Instance));

        Assert.Matches(@"GSSAPI \(Kerberos\).*SCRAM-SHA-512", error.Message);
    }

    [Theory]
    [InlineData(1, 3, 1, null)]
    [InlineData(2, 3, 2, null)]
    [InlineData(9, 3, 3, "2")]
    [InlineData(9, 1, 1, null)]
    public void A_new_topic_gets_as_many_replicas_as_are_set_and_can_be_had(
        int brokers, int set, int expected, string? inSync)
    {
        var options = new KafkaOptions { Brokers = "127.0.0.1:1", Replicas = set };
        using var kafka = new KafkaConnection(options, NullLoggerFactory.Instance);

        var topic = kafka.Topics.Specify(kafka.Options.EventsTopic, brokers);

        Assert.Equal(expected, topic.ReplicationFactor);
        Assert.Equal(inSync, topic.Configs?["min.insync.replicas"]);
    }

    [Theory]
    [InlineData("group.protocol", "classic", 10_000)]
    [InlineData("group.protocol", "consumer", null)]
    [InlineData("session.timeout.ms", "60000", 60_000)]
    public void A_dead_aggregator_is_missed_in_ten_seconds_unless_the_settings_say_otherwise(
        string key, string value, int? session)
    {
        var clients = new KafkaClients(new() { Client = { [key] = value } }, NullLogger.Instance);

        Assert.Equal(session, clients.ConsumerSettings().SessionTimeoutMs);
    }

    [Theory]
    [InlineData("bptf.alerts", "bptf.firing")]
    [InlineData("staging-alerts", "staging-firing")]
    [InlineData("warnings", "warnings.firing")]
    public void The_firing_topic_is_named_after_the_alerts_topic(string alerts, string firing) =>
        Assert.Equal(firing, new KafkaOptions { AlertsTopic = alerts }.FiringTopic);

    [Fact]
    public void A_setting_that_librdkafka_refuses_is_named_without_any_secret()
    {
        var options = new KafkaOptions
        {
            Brokers = "127.0.0.1:1",
            Client = { ["SASL_PASSWORD"] = "hunter2", ["security.protocol"] = "hunter2" },
        };

        var error = Assert.Throws<UsageException>(() => new KafkaConnection(options, NullLoggerFactory.Instance));

        Assert.Contains("security.protocol", error.Message);
        Assert.DoesNotContain("hunter2", error.Message);
    }
}
