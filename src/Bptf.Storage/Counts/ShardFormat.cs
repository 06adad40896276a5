using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Bptf.Shared.Counts;
using Bptf.Storage.Columns;
using Parquet;
using Parquet.Schema;

namespace Bptf.Storage.Counts;

/// <summary>The columns of a shard, and the note in its footer of how far it has counted.</summary>
internal static class ShardFormat
{
    private const string ThroughKey = "bptf.through";

    private static readonly DataField Action = new DataField<string>("action", nullable: false);
    private static readonly ParquetSchema Schema =
        new(Column.Date, Column.Sender, Column.Receiver, Action, Column.Count);

    public static Task<ReadOnlyMemory<byte>> EncodeAsync(Shard shard) => ParquetFile.EncodeAsync(Schema, async file =>
    {
        for (var start = 0; start < shard.Cells.Length; start += ParquetFile.GroupRows)
        {
            var rows = Math.Min(ParquetFile.GroupRows, shard.Cells.Length - start);
            using var group = new ColumnWriter<CountCell>(file, shard.Cells.AsMemory(start, rows));
            await group.WriteAsync(Column.Date, cell => cell.Key.Date);
            await group.WriteTextAsync(Column.Sender, cell => cell.Key.Sender.Code);
            await group.WriteTextAsync(Column.Receiver, cell => cell.Key.Receiver.Code);
            await group.WriteTextAsync(Action, cell => Actions.Code(cell.Key.Action));
            await group.WriteAsync(Column.Count, cell => cell.Count);
        }

        return new() { [ThroughKey] = shard.Through };
    });

    /// <summary>The sum of the counts in each row group. No other column is read.</summary>
    public static async Task<List<long>> SumGroupsAsync(ParquetReader file)
    {
        var sums = new List<long>();
        foreach (var group in file.RowGroups)
        {
            var counts = new long[group.RowCount];
            await new ColumnReader(file, group).ReadAsync(Column.Count, counts.AsMemory());
            sums.Add(counts.Sum());
        }

        return sums;
    }

    public static async Task<Shard> ReadAsync(ParquetReader file)
    {
        var cells = new CountCell[file.RowGroups.Sum(group => group.RowCount)];
        var start = 0;
        foreach (var group in file.RowGroups)
        {
            var columns = new ColumnReader(file, group);
            using var dates = new Rented<DateOnly>(columns.Rows);
            using var senders = new Rented<Actor>(columns.Rows);
            using var receivers = new Rented<Actor>(columns.Rows);
            using var actions = new Rented<CameoCode>(columns.Rows);
            using var counts = new Rented<long>(columns.Rows);
            await columns.ReadAsync(Column.Date, dates.Memory);
            await columns.ReadActorsAsync(Column.Sender, senders.Memory);
            await columns.ReadActorsAsync(Column.Receiver, receivers.Memory);
            await columns.ReadCodesAsync(Action, actions.Memory);
            await columns.ReadAsync(Column.Count, counts.Memory);
            Collect(dates.Span, senders.Span, receivers.Span, actions.Span, counts.Span, cells.AsSpan(start));
            start += columns.Rows;
        }

        return new(cells, file.Note(ThroughKey));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Collect(
        ReadOnlySpan<DateOnly> dates,
        ReadOnlySpan<Actor> senders,
        ReadOnlySpan<Actor> receivers,
        ReadOnlySpan<CameoCode> actions,
        ReadOnlySpan<long> counts,
        Span<CountCell> cells)
    {
        for (var row = 0; row < dates.Length; row++)
        {
            cells[row] = new(new(dates[row], senders[row], receivers[row], actions[row].Action), counts[row]);
        }
    }
}
