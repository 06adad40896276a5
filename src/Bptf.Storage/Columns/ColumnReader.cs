using System.Runtime.CompilerServices;
using Bptf.Shared.Cameo;
using Parquet;
using Parquet.Schema;

namespace Bptf.Storage.Columns;

/// <summary>Reads the columns of one row group into memory that the caller gives, one value for each row.</summary>
internal sealed class ColumnReader(ParquetReader file, ParquetRowGroupReader group)
{
    public int Rows { get; } = checked((int)group.RowCount);

    public bool Has(DataField column) => Array.Exists(file.Schema.DataFields, field => field.Name == column.Name);

    /// <summary>Whether a column may have a value that is not null. It does not read the column.</summary>
    public bool HasValues(DataField column) =>
        Has(column) && group.GetMetadata(FieldOf(column))?.MetaData?.Statistics?.NullCount != Rows;

    /// <summary>Whether the footer leaves it open that a row is dated within a range.</summary>
    public bool MayHaveDays(DateOnly first, DateOnly last)
    {
        var statistics = group.GetMetadata(FieldOf(Column.Date))?.MetaData?.Statistics;
        return statistics is not { MinValue: { Length: sizeof(int) } least, MaxValue: { Length: sizeof(int) } greatest }
            || (BitConverter.ToInt32(least) <= DaysSince1970(last)
                && BitConverter.ToInt32(greatest) >= DaysSince1970(first));
    }

    /// <param name="absent">What stands for null, and for every value of a column that the file lacks.</param>
    public async ValueTask ReadAsync<T>(DataField column, Memory<T> values, T absent = default)
        where T : struct
    {
        if (!column.IsNullable)
        {
            await group.ReadRawAsync(FieldOf(column), values, null, null);
        }
        else if (HasValues(column))
        {
            using var present = new Rented<int>(Rows);
            await group.ReadRawAsync(FieldOf(column), values, present.Memory, null);
            Spread(values.Span, present.Span, absent);
        }
        else
        {
            values.Span.Fill(absent);
        }
    }

    /// <summary>
    /// Reads a column of texts. Neighbours that are the same are converted once, and so share a string.
    /// </summary>
    /// <param name="convert">Is given an empty text for null.</param>
    public async ValueTask ReadAsync<T>(DataField column, Memory<T> values, Func<ReadOnlyMemory<char>, T> convert)
    {
        using var texts = new Rented<ReadOnlyMemory<char>>(Rows);
        await ReadAsync(column, texts.Memory);
        Convert(texts.Span, values.Span, convert);
    }

    public ValueTask ReadActorsAsync(DataField column, Memory<Actor> actors) => ReadAsync(
        column, actors, text => Actor.TryParse(text.Span, out var actor) ? actor : throw Unreadable(column, text));

    public ValueTask ReadCodesAsync(DataField column, Memory<CameoCode> codes) => ReadAsync(
        column, codes, text => CameoCode.TryParse(text.Span, out var code) ? code : throw Unreadable(column, text));

    private static int DaysSince1970(DateOnly day) =>
        day.DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>Moves the values, which are read without gaps, to their rows.</summary>
    private static void Spread<T>(Span<T> values, ReadOnlySpan<int> present, T absent)
    {
        var left = present.Count(1);
        for (var row = present.Length - 1; row >= left; row--)
        {
            values[row] = present[row] == 1 ? values[--left] : absent;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<T>(
        ReadOnlySpan<ReadOnlyMemory<char>> texts, Span<T> values, Func<ReadOnlyMemory<char>, T> convert)
    {
        for (var row = 0; row < texts.Length; row++)
        {
            var isRepeated = row > 0 && texts[row].Span.SequenceEqual(texts[row - 1].Span);
            values[row] = isRepeated ? values[row - 1] : convert(texts[row]);
        }
    }

    private static FormatException Unreadable(DataField column, ReadOnlyMemory<char> value) =>
        new($"'{value}' is not a {column.Name}");

    private DataField FieldOf(DataField column) =>
        Array.Find(file.Schema.DataFields, field => field.Name == column.Name)
        ?? throw new FormatException($"it has no column '{column.Name}'");
}
