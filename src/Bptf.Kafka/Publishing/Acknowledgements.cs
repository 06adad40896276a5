using Bptf.Kafka.Messages;
using Confluent.Kafka;

namespace Bptf.Kafka.Publishing;

/// <summary>Collects the brokers' answers to some messages. The producer gives them all on one thread.</summary>
internal sealed class Acknowledgements(int messages)
{
    private readonly TaskCompletionSource<Error?> _outcome = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<(int Partition, long First, long Last)> _runs = [];
    private int _missing = messages;

    /// <summary>The first error, or null once the brokers have every message.</summary>
    public Task<Error?> Outcome => _outcome.Task;

    /// <summary>Where the messages lie, once <see cref="Outcome"/> says that the brokers have them.</summary>
    public IEnumerable<OffsetRange> Offsets => _runs.Select(run => new OffsetRange(run.Partition, run.First, run.Last));

    public void Fail(Error error) => _outcome.TrySetResult(error);

    public void Add(DeliveryReport<byte[]?, byte[]?> report)
    {
        if (report.Error.IsError)
        {
            Fail(report.Error);
            return;
        }

        var partition = report.Partition.Value;
        var offset = report.Offset.Value;
        if (offset < 0)
        {
            // A broker that finds a retried message to be a duplicate may not say where the first copy lies.
            Fail(new(ErrorCode.DuplicateSequenceNumber));
            return;
        }

        if (_runs.Count > 0 && _runs[^1].Partition == partition && _runs[^1].Last + 1 == offset)
        {
            _runs[^1] = (partition, _runs[^1].First, offset);
        }
        else
        {
            _runs.Add((partition, offset, offset));
        }

        if (--_missing == 0)
        {
            _outcome.TrySetResult(null);
        }
    }
}
