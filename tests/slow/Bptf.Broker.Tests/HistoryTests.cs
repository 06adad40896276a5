using System.Text.Json;
using Bptf.Aggregator;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Tests.Support;
using Bptf.Tests.Trainer;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Bptf.Tests.Kafka;

/// <summary>Histories of refits and faults. KAFKA_TEST_HISTORIES, such as <c>1-200</c>, names the seeds.</summary>
[Collection(nameof(Broker))]
public sealed class HistoryTests(Broker broker)
{
    public static TheoryData<int> Seeds
    {
        get
        {
            var seeds = Environment.GetEnvironmentVariable("KAFKA_TEST_HISTORIES") ?? "1-2";
            var range = seeds.Split('-').Select(int.Parse);
            return [.. Enumerable.Range(range.First(), range.Last() - range.First() + 1)];
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task The_firing_topic_equals_the_store_and_the_counts_are_whole_or_a_loss_is_reported(int seed)
    {
        await using var rig = new KafkaRig(broker, partitions: 2);
        var history = new History(rig, seed, mayDeleteInputs: !broker.IsMock);

        await history.RunAsync();

        var firing = rig.Store.Monitors.ReadStates().SelectMany(state => state.Firing).ToList();
        var table = broker.ReadTable(rig.Options.FiringTopic);
        var expected = await history.CountWithoutFaultsAsync();
        var isWhole = expected.SequenceEqual(await rig.Store.AllCountsAsync(KafkaRig.Feed));
        var lost = rig.Report!.Lost;
        TestContext.Current.SendDiagnosticMessage(
            $"History {seed}: {firing.Count} firing, whole {isWhole}, lost {lost}: {string.Join(", ", history.Steps)}");
        Assert.Equal(
            firing.ToDictionary(alert => alert.Id, alert => JsonSerializer.Serialize(alert, Shared.Json.Options)),
            table.ToDictionary(entry => entry.Key, entry => entry.Value.GetProperty("data").GetRawText()));
        Assert.True(history.HasDeletedInput ? isWhole || lost > 0 : isWhole && lost == 0);

        var transitions = broker.Read(rig.Options.AlertsTopic).ConvertAll(message => JsonElement.Parse(message.Value));
        var unresolved = transitions.GroupBy(json => json.GetProperty("subject").GetString()!)
            .Where(episode => episode.Last().GetProperty("data").GetProperty("status").GetString() != "resolved");
        Assert.Subset(table.Keys.ToHashSet(), unresolved.Select(episode => episode.Key).ToHashSet());

        // A message that a killed process had handed over may come again, but no other takes its number.
        Assert.Distinct(transitions.Select(json => json.GetRawText()).Distinct().Select(text => JsonElement.Parse(text))
            .Select(json => $"{json.GetProperty("source")} {json.GetProperty("sequence")}"));
    }

    private sealed class History(KafkaRig rig, int seed, bool mayDeleteInputs)
    {
        private const int FirstDays = 30;
        private const int Events = 10;

        private readonly Random _random = new(seed);
        private readonly World _world = NewWorld(seed);
        private readonly HashSet<int> _forgotten = [];
        private readonly HashSet<string> _deletedInputs = [];
        private int _days;

        public List<string> Steps { get; } = [];

        public bool HasDeletedInput => _deletedInputs.Count > 0;

        /// <summary>A store that has read nothing cannot know that both of its topics were deleted.</summary>
        private bool HasRead => Steps.LastIndexOf("rebuild") < Steps.LastIndexOf("refit");

        public async Task RunAsync()
        {
            await PublishAsync(FirstDays);
            await RefitAsync();
            rig.Backup();
            for (var step = 0; step < Events; step++)
            {
                await (_random.Next(12) switch
                {
                    0 or 1 or 2 => PublishAndRefitAsync(),
                    3 => PublishAsync(_random.Next(1, 3)),
                    4 => KillAggregatorAsync(),
                    5 => KillTrainerAsync(),
                    6 when HasRead => Do("backup", rig.Backup),
                    7 => Do("restore", rig.Restore),
                    8 when _deletedInputs.Count < 2 => Do("rebuild", rig.EmptyStore),
                    9 => ForgetAsync(),
                    _ => DeleteTopicAsync(),
                });
            }

            foreach (var day in _forgotten)
            {
                await PublishDayAsync(day);
            }

            await RefitAsync();
        }

        public async Task<List<Shared.Counts.CountCell>> CountWithoutFaultsAsync()
        {
            using var folder = new TempFolder();
            var store = Store.OpenOrCreate(folder.Path);
            await _world.AddToAsync(store, 0, _days - 1);
            return await store.AllCountsAsync(World.Feed);
        }

        /// <summary>From the first refit on, a dispute of a few days begins every other day.</summary>
        private static World NewWorld(int seed)
        {
            var world = new World(seed, actors: 8, eventsPerDay: 150);
            for (var episode = 0; episode < 12; episode++)
            {
                var first = FirstDays - 1 + (2 * episode);
                world.With(first, first + 3, 8 + (2 * episode), 9 + (2 * episode), events: 80);
            }

            return world;
        }

        private Task Do(string step, Action action)
        {
            Steps.Add(step);
            action();
            return Task.CompletedTask;
        }

        private Task PublishDayAsync(int day) => rig.PublishAsync(World.Day(day), [.. _world.On(day)]);

        private async Task PublishAsync(int days)
        {
            Steps.Add("publish");
            await Task.WhenAll(Enumerable.Range(_days, days).Select(PublishDayAsync));
            _days += days;
        }

        private async Task PublishAndRefitAsync()
        {
            await PublishAsync(_random.Next(1, 4));
            await RefitAsync();
        }

        private async Task RefitAsync()
        {
            Steps.Add("refit");
            rig.Start();
            await rig.CaughtUpAsync();
            await rig.StopAsync();
            await TrainAsync();
            Assert.Null((await rig.DeliverAsync()).Error);
        }

        private async Task TrainAsync()
        {
            if (rig.CoveredDays.Any())
            {
                var monitor = new EventMonitor("watch", KafkaRig.Feed, new() { Components = 4, Sensitivity = 5 });
                var refitter = new Refitter(rig.Store, TimeProvider.System, NullLogger.Instance);
                await refitter.RunAsync(monitor, new(), default);
            }
        }

        private async Task KillAggregatorAsync()
        {
            await PublishAsync(2);
            await KillAsync("kill aggregator", async hasDied =>
            {
                rig.Start();
                var started = DateTimeOffset.UtcNow;
                await Wait.UntilAsync(() => hasDied() || (rig.Report is { Lag: 0 } report && report.Time > started));
                await rig.StopAsync();
            });
        }

        private Task KillTrainerAsync() => KillAsync("kill trainer", async _ =>
        {
            var error = await Record.ExceptionAsync(TrainAsync);
            Assert.True(error is null || BptfException.IsExpected(error), error?.ToString());
            await rig.DeliverAsync();
        });

        /// <summary>From some write on, none reaches the store, which is all that a kill leaves to be seen.</summary>
        private async Task KillAsync(string step, Func<Func<bool>, Task> work)
        {
            Steps.Add(step);
            var writesLeft = _random.Next(1, 20);
            rig.Disk.Fails = (operation, _) =>
                operation is "rename" or "delete" && Interlocked.Decrement(ref writesLeft) < 0;
            await work(() => Volatile.Read(ref writesLeft) < 0);
            rig.Disk.Fails = (_, _) => false;
        }

        private async Task ForgetAsync()
        {
            Steps.Add("forget");
            var days = Enumerable.Range(_days - _random.Next(1, 5), 2).Where(day => day < _days).ToList();
            await new Forgetting(rig.Store, KafkaRig.Feed, World.Day(days[0]), World.Day(days[^1])).RunAsync(default);
            _forgotten.UnionWith(days);
            await TrainAsync();
            await rig.DeliverAsync();
        }

        private async Task DeleteTopicAsync()
        {
            var options = rig.Options;
            string[] outputs = [options.FiringTopic, options.AlertsTopic, options.HeartbeatsTopic];
            string[] topics = mayDeleteInputs ? [.. outputs, options.EventsTopic, options.ExportsTopic] : outputs;
            var topic = topics[_random.Next(topics.Length)];
            if (outputs.Contains(topic) || HasRead)
            {
                Steps.Add($"delete {topic.Split('.')[^1]}");
                _deletedInputs.UnionWith(outputs.Contains(topic) ? [] : [topic]);
                await rig.RecreateAsync(topic);
            }
        }
    }
}
