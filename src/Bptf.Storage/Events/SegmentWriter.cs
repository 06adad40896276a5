using Bptf.Shared.Cameo;
using Bptf.Storage.Columns;
using Parquet;

namespace Bptf.Storage.Events;

/// <summary>Builds a segment in memory from one run of events after another.</summary>
internal static class SegmentWriter
{
    public static Task<ReadOnlyMemory<byte>> EncodeAsync(IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> runs) =>
        ParquetFile.EncodeAsync(SegmentColumns.Schema, async file =>
        {
            var summary = new SegmentSummary();
            await foreach (var events in InRowGroups(runs))
            {
                summary = summary.With(events.Span);
                await WriteGroupAsync(file, events);
            }

            return summary.ToNotes();
        });

    /// <summary>Cuts and joins runs of events into full row groups. Each is valid until the next is asked for.</summary>
    private static async IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> InRowGroups(
        IAsyncEnumerable<ReadOnlyMemory<CameoEvent>> runs)
    {
        using var group = new Rented<CameoEvent>(ParquetFile.GroupRows);
        var rows = 0;
        await foreach (var run in runs)
        {
            for (var rest = run; !rest.IsEmpty;)
            {
                var taken = Math.Min(rest.Length, ParquetFile.GroupRows - rows);
                rest[..taken].CopyTo(group.Memory[rows..]);
                rest = rest[taken..];
                rows += taken;
                if (rows == ParquetFile.GroupRows)
                {
                    yield return group.Memory;
                    rows = 0;
                }
            }
        }

        if (rows > 0)
        {
            yield return group.Memory[..rows];
        }
    }

    private static async Task WriteGroupAsync(ParquetWriter file, ReadOnlyMemory<CameoEvent> events)
    {
        using var group = new ColumnWriter<CameoEvent>(file, events);
        await group.WriteOptionalAsync(SegmentColumns.Id, one => one.Id);
        await group.WriteAsync(Column.Date, one => one.Date);
        await group.WriteTextAsync(Column.Sender, one => one.Sender.Code);
        await group.WriteTextAsync(Column.Receiver, one => one.Receiver.Code);
        await group.WriteTextAsync(SegmentColumns.Code, one => one.Code.ToString());
        await group.WriteAsync(Column.Count, one => one.Count);
        await group.WriteAsync(SegmentColumns.Revision, one => one.Revision);
        await group.WriteTextAsync(SegmentColumns.Url, one => one.Url);
        await group.WriteTextAsync(SegmentColumns.SenderRole, one => one.SenderRole.Spelling());
        await group.WriteTextAsync(SegmentColumns.ReceiverRole, one => one.ReceiverRole.Spelling());
        await group.WriteOptionalAsync(SegmentColumns.Sources, one => NullIfUnset(one.Sources));
        await group.WriteOptionalAsync(SegmentColumns.Story, one => NullIfUnset(one.Story));
        await group.WriteOptionalAsync(SegmentColumns.Published, one => NullIfUnset(one.Published));
        await group.WriteAsync(SegmentColumns.Adds, one => one.Adds);
    }

    private static T? NullIfUnset<T>(T value)
        where T : struct, IEquatable<T> => value.Equals(default) ? null : value;
}
