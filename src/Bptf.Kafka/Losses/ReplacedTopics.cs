using Bptf.Kafka.Consuming;
using Bptf.Kafka.Positions;
using Bptf.Storage;

namespace Bptf.Kafka.Losses;

/// <summary>
/// Notices show what a deleted events topic took, and events show what a deleted exports topic took. Where both went
/// before the store had caught up with either, nothing shows what was lost, so that is itself reported.
/// </summary>
internal sealed class ReplacedTopics(ConsumerContext context)
{
    private string[] Topics => [context.Options.EventsTopic, context.Options.ExportsTopic];

    public void Note(string topic)
    {
        if (File.Exists(PathOf(topic)))
        {
            return;
        }

        // The loss comes first, so that a crash in between cannot lose it.
        if (Topics.All(other => other == topic || File.Exists(PathOf(other))))
        {
            new LossLog(context).RecordBothTopicsReplaced();
        }

        context.Store.Write(PathOf(topic), new Replacement(context.Time.GetUtcNow()));
    }

    public void ForgetIfCaughtUp(GroupPosition position)
    {
        if (position.Lag == 0 && !position.Partitions.Values.Any(partition => partition.Resume.IsTopicNew))
        {
            foreach (var path in Topics.Select(PathOf).Where(File.Exists))
            {
                context.Store.Disk.Delete(path);
            }
        }
    }

    private string PathOf(string topic) => context.Store.PathOf("positions", "replaced", topic + ".json");

    private sealed record Replacement(DateTimeOffset Time) : Document;
}
