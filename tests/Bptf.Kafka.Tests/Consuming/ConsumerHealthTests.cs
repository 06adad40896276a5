using Bptf.Kafka.Consuming;
using Bptf.Kafka.Positions;
using Microsoft.Extensions.Time.Testing;

namespace Bptf.Tests.Kafka;

public sealed class ConsumerHealthTests
{
    private static readonly ConsumerTiming Timing = new();

    private readonly FakeTimeProvider _time = new();

    [Fact]
    public void An_aggregator_is_ready_only_while_it_both_progresses_and_measures()
    {
        var health = new ConsumerHealth(Timing, _time);
        Assert.Equal((false, null), (health.IsReady, health.Problem));

        health.NoteProgress();
        health.NoteMeasurement();
        health.NoteMeasurementFailure("no leader");
        Assert.True(health.IsReady);

        _time.Advance(TimeSpan.FromMinutes(1));
        health.NoteProgress();
        Assert.Equal((false, "The lag cannot be measured: no leader"), (health.IsReady, health.Problem));

        _time.Advance(TimeSpan.FromMinutes(1));
        health.NoteMeasurement();
        Assert.False(health.IsReady);

        health.NoteProgress();
        Assert.True(health.IsReady);
    }

    [Fact]
    public void The_retry_delay_doubles_to_a_limit_and_starts_again_after_a_healthy_stretch()
    {
        var health = new ConsumerHealth(Timing, _time);
        var delay = new RetryDelay(Timing);
        double FailAfter(int healthySeconds)
        {
            health.NoteProgress();
            _time.Advance(TimeSpan.FromSeconds(healthySeconds));
            health.NoteProgress();
            var next = delay.Next(health.HealthyFor);
            health.NoteFailure("no space");
            return next.TotalSeconds;
        }

        int[] healthySeconds = [0, 0, 20, 20, 0, 0, 0, 60, 0];

        Assert.Equal([1, 2, 4, 8, 16, 30, 30, 1, 2], healthySeconds.Select(FailAfter));
    }

    [Fact]
    public void A_commit_beyond_the_end_of_a_shortened_log_hides_no_lag() =>
        Assert.Equal(300, new PartitionPosition(Start: 0, End: 300, new(null, Stored: 5000, Committed: 5000)).Lag);
}
