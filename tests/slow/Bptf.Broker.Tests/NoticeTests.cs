using System.Text;
using Bptf.Kafka.Consuming;
using Bptf.Kafka.Losses;
using Bptf.Kafka.Messages;
using Bptf.Shared.Time;
using Bptf.Storage.Status;
using Bptf.Tests.Support;
using Confluent.Kafka;
using static Bptf.Tests.Kafka.KafkaRig;

namespace Bptf.Tests.Kafka;

/// <summary>When an export counts as covered. The events topic has one partition, so offsets are known.</summary>
[Collection(nameof(Broker))]
public sealed class NoticeTests(Broker broker) : IAsyncDisposable
{
    private static readonly DateOnly NextDay = Day.AddDays(1);

    private readonly KafkaRig _rig = new(broker, partitions: 1);

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Theory]
    [InlineData(500)]
    [InlineData(20)]
    public async Task An_export_whose_topic_was_deleted_is_lost_until_it_is_published_again(int laterEvents)
    {
        await _rig.PublishAsync(Day, 100);
        await _rig.RecreateAsync(_rig.Options.EventsTopic);
        await _rig.PublishAsync(NextDay, laterEvents);
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal([NextDay], _rig.CoveredDays);
        Assert.Equal(100, _rig.Report!.Lost);
        Assert.Matches("crit.*100 events of 2025-06-13 of feed never arrived", _rig.Log);

        await _rig.PublishAsync(Day, 100);
        await Wait.UntilAsync(() => _rig.Report is { Lost: 0 });

        Assert.Equal([Day, NextDay], _rig.CoveredDays);
        Assert.Equal(100 + laterEvents, await _rig.TotalAsync());
    }

    [Fact]
    public async Task An_export_whose_notice_was_deleted_is_lost_until_it_is_published_again()
    {
        _rig.Timing = _rig.Timing with { NoticeOverdue = TimeSpan.FromMilliseconds(300) };
        await _rig.PublishAsync(Day, 100);
        await _rig.RecreateAsync(_rig.Options.ExportsTopic);
        await _rig.PublishAsync(NextDay, 10);
        _rig.Start();

        await Wait.UntilAsync(() => _rig.Report is { Lost: 1, Lag: 0 });
        Assert.Equal([NextDay], _rig.CoveredDays);
        Assert.Matches("crit.*export of feed with events up to 2025-06-13 never came", _rig.Log);
        Assert.Contains("2025-06-13", Assert.Single(new LossFiles(_rig.Store).Check(RepairLevel.None)).Problem);

        await _rig.PublishAsync(Day, 100);
        await Wait.UntilAsync(() => _rig.Report is { Lost: 0 });

        Assert.Equal([Day, NextDay], _rig.CoveredDays);
    }

    [Fact]
    public async Task An_export_that_broke_off_and_was_published_again_is_no_loss()
    {
        _rig.Timing = _rig.Timing with { NoticeOverdue = TimeSpan.Zero };
        foreach (var day in new[] { Day, NextDay })
        {
            await SendNumberedAsync(ExportIds.New(Feed, day.Iso(), DateTimeOffset.UtcNow.AddMinutes(-1)), day, 0);
        }

        await _rig.PublishAsync(Day, 10);
        _rig.Start();

        await Wait.UntilAsync(() => _rig.Report is { Lost: > 0, Lag: 0 });
        Assert.Contains("2025-06-14", Assert.Single(new LossFiles(_rig.Store).Check(RepairLevel.None)).Problem);
    }

    [Fact]
    public async Task A_notice_of_version_1_0_is_good_unless_its_offsets_are_gone_or_were_given_out_again()
    {
        var hourAgo = DateTimeOffset.UtcNow.AddHours(-1);
        var ofDeletedTopic = NoticeOf(Day, new OffsetRange(0, 0, 1)) with { Started = hourAgo };
        await _rig.Kafka.SendAsync(
            _rig.Options.ExportsTopic, new() { Value = ofDeletedTopic.Encode(), Timestamp = new(hourAgo) }, default);
        var sound = NoticeOf(NextDay, new OffsetRange(0, 0, 2));
        foreach (var id in new[] { 1, 2, 3 })
        {
            await _rig.SendAsync(_rig.Options.EventsTopic, EventOn(NextDay, id));
        }

        await _rig.SendAsync(sound);
        await _rig.SendAsync(NoticeOf(Day.AddDays(2), new OffsetRange(0, 10, 14)));
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal([NextDay], _rig.CoveredDays);
        Assert.Equal(2 + 5, _rig.Report!.Lost);
    }

    [Fact]
    public async Task Another_producer_may_give_a_count_or_nothing_and_a_repeat_cannot_stand_in_for_a_lost_event()
    {
        await SendNumberedAsync("whole", Day, 1, 0);
        await SendNumberedAsync("gapped", NextDay, 0, 0, 2, 3);
        await _rig.SendAsync(NoticeOf(Day) with { ExportId = "whole", EventCount = 2 });
        await _rig.SendAsync(NoticeOf(NextDay) with { ExportId = "gapped", EventCount = 3 });
        await _rig.SendAsync(NoticeOf(Day.AddDays(2)));
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal([Day, Day.AddDays(2)], _rig.CoveredDays);
        Assert.Equal(1, _rig.Report!.Lost);
    }

    [Fact]
    public async Task Notices_that_claim_more_than_can_be_counted_stop_nothing()
    {
        await _rig.SendAsync(NoticeOf(Day) with { ExportId = "vast", EventCount = long.MaxValue });
        await _rig.SendAsync(NoticeOf(NextDay, new(0, 1, long.MaxValue), new(1, 1, long.MaxValue)));
        await _rig.PublishAsync(Day.AddDays(2), 1);
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal([Day.AddDays(2)], _rig.CoveredDays);
    }

    [Fact]
    public async Task An_export_that_version_1_0_had_begun_to_read_is_covered_after_the_upgrade()
    {
        await _rig.PublishAsync(Day, 100);
        using (var earlierVersion = _rig.Consumer())
        {
            earlierVersion.Commit([new TopicPartitionOffset(_rig.Options.EventsTopic, 0, 60)]);
        }

        await _rig.Store.AddAsync("earlier", StoreFilling.Event(1, "2025-01-01", "FRA", "DEU", "04"));
        _rig.ReportAsOlderVersion();
        _rig.Start();
        await _rig.CaughtUpAsync();

        Assert.Equal([Day], _rig.CoveredDays);
        Assert.Equal(40, await _rig.TotalAsync());
        Assert.Equal(0, _rig.Report!.Lost);
    }

    [Fact]
    public async Task Arrivals_outlast_a_restart_and_are_deleted_after_a_day()
    {
        await SendNumberedAsync("slow", Day, 0);
        _rig.Start();
        await _rig.CaughtUpAsync();
        await _rig.StopAsync();
        var first = Assert.Single(Directory.GetFiles(ArrivalIndex.FolderIn(_rig.Store)));
        File.SetLastWriteTimeUtc(first, DateTime.UtcNow.AddDays(-2));

        await SendNumberedAsync("slow", Day, 1);
        await _rig.SendAsync(NoticeOf(Day) with { ExportId = "slow", EventCount = 2 });
        _rig.Start();
        await Wait.UntilAsync(() => !File.Exists(first));

        Assert.Equal([Day], _rig.CoveredDays);
        Assert.NotEmpty(Directory.GetFiles(ArrivalIndex.FolderIn(_rig.Store)));
    }

    private async Task SendNumberedAsync(string exportId, DateOnly day, params int[] sequences)
    {
        foreach (var sequence in sequences)
        {
            var message = Encoding.UTF8.GetString(EventOn(day, sequence))
                .Replace("}", $$""","sequence":{{sequence}},"exportId":"{{exportId}}"}""");
            await _rig.SendAsync(_rig.Options.EventsTopic, Encoding.UTF8.GetBytes(message));
        }
    }
}
