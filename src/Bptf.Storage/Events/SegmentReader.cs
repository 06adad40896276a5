using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Storage.Columns;
using Parquet;

namespace Bptf.Storage.Events;

/// <summary>Reads a segment's events on a range of days, and passes over the row groups that have none.</summary>
internal sealed class SegmentReader(ParquetReader file, EventDetail detail, DateOnly first, DateOnly last)
{
    private const long NoId = long.MinValue;

    public static SegmentSummary ReadSummary(ParquetReader file) =>
        SegmentSummary.FromNotes(file.CustomMetadata, file.Metadata!.NumRows);

    public async Task<List<CameoEvent>> ReadAsync()
    {
        var summary = ReadSummary(file);
        var takesAll = first <= summary.FirstDay && last >= summary.LastDay;
        var events = new List<CameoEvent>(takesAll ? checked((int)summary.Rows) : 0);
        await ForEachAsync(events.Add);
        return events;
    }

    public async Task ForEachAsync(Action<CameoEvent> take)
    {
        foreach (var group in file.RowGroups)
        {
            var columns = new ColumnReader(file, group);
            if (!columns.MayHaveDays(first, last))
            {
                continue;
            }

            using var rows = new Rows(columns.Rows);
            await columns.ReadAsync(Column.Date, rows.Dates.Memory);
            if (HasAnyInRange(rows.Dates.Span))
            {
                await ReadOtherColumnsAsync(columns, rows);
                Collect(rows, take);
            }
        }
    }

    private static string? UrlOf(ReadOnlyMemory<char> text) => text.IsEmpty ? null : text.ToString();

    private static ActorRole RoleOf(ReadOnlyMemory<char> text) => ActorRoles.Parse(text.Span);

    private async Task ReadOtherColumnsAsync(ColumnReader columns, Rows rows)
    {
        await columns.ReadAsync(SegmentColumns.Id, rows.Ids.Memory, absent: NoId);
        await columns.ReadActorsAsync(Column.Sender, rows.Senders.Memory);
        await columns.ReadActorsAsync(Column.Receiver, rows.Receivers.Memory);
        await columns.ReadCodesAsync(SegmentColumns.Code, rows.Codes.Memory);
        await columns.ReadAsync(Column.Count, rows.Counts.Memory);
        await columns.ReadAsync(SegmentColumns.Revision, rows.Revisions.Memory);
        rows.Adds.Span.Clear();
        if (columns.Has(SegmentColumns.Adds))
        {
            await columns.ReadAsync(SegmentColumns.Adds, rows.Adds.Memory);
        }

        if (detail != EventDetail.Counting)
        {
            await columns.ReadAsync(SegmentColumns.SenderRole, rows.SenderRoles.Memory, RoleOf);
            await columns.ReadAsync(SegmentColumns.ReceiverRole, rows.ReceiverRoles.Memory, RoleOf);
            await columns.ReadAsync(SegmentColumns.Sources, rows.Sources.Memory);
            await columns.ReadAsync(SegmentColumns.Story, rows.Stories.Memory);
            await columns.ReadAsync(SegmentColumns.Published, rows.Published.Memory);
        }

        if (detail == EventDetail.All)
        {
            await columns.ReadAsync(SegmentColumns.Url, rows.Urls.Memory, UrlOf);
        }
    }

    private bool HasAnyInRange(ReadOnlySpan<DateOnly> dates)
    {
        foreach (var date in dates)
        {
            if (date >= first && date <= last)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Collect(Rows rows, Action<CameoEvent> take)
    {
        var dates = rows.Dates.Span;
        for (var row = 0; row < dates.Length; row++)
        {
            if (dates[row] < first || dates[row] > last)
            {
                continue;
            }

            var id = rows.Ids.Span[row];
            var one = new CameoEvent(
                id == NoId ? null : id,
                dates[row],
                rows.Senders.Span[row],
                rows.Receivers.Span[row],
                rows.Codes.Span[row],
                rows.Counts.Span[row],
                rows.Revisions.Span[row],
                detail == EventDetail.All ? rows.Urls.Span[row] : null)
            {
                Adds = rows.Adds.Span[row],
            };
            if (detail != EventDetail.Counting)
            {
                one = one with
                {
                    SenderRole = rows.SenderRoles.Span[row],
                    ReceiverRole = rows.ReceiverRoles.Span[row],
                    Sources = rows.Sources.Span[row],
                    Story = rows.Stories.Span[row],
                    Published = rows.Published.Span[row],
                };
            }

            take(one);
        }
    }

    /// <summary>Room for the columns of one row group.</summary>
    private sealed class Rows(int count) : IDisposable
    {
        public Rented<long> Ids { get; } = new(count);

        public Rented<DateOnly> Dates { get; } = new(count);

        public Rented<Actor> Senders { get; } = new(count);

        public Rented<Actor> Receivers { get; } = new(count);

        public Rented<CameoCode> Codes { get; } = new(count);

        public Rented<long> Counts { get; } = new(count);

        public Rented<long> Revisions { get; } = new(count);

        public Rented<string?> Urls { get; } = new(count);

        public Rented<ActorRole> SenderRoles { get; } = new(count);

        public Rented<ActorRole> ReceiverRoles { get; } = new(count);

        public Rented<int> Sources { get; } = new(count);

        public Rented<long> Stories { get; } = new(count);

        public Rented<DateTime> Published { get; } = new(count);

        public Rented<bool> Adds { get; } = new(count);

        public void Dispose()
        {
            IDisposable[] columns =
            [
                Ids, Dates, Senders, Receivers, Codes, Counts, Revisions, Urls,
                SenderRoles, ReceiverRoles, Sources, Stories, Published, Adds,
            ];
            Array.ForEach(columns, column => column.Dispose());
        }
    }
}
