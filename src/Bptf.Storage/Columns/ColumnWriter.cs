using Parquet;
using Parquet.Schema;

namespace Bptf.Storage.Columns;

/// <summary>Writes some rows as one row group, a column at a time, in the order of the file's schema.</summary>
internal sealed class ColumnWriter<TRow>(ParquetWriter file, ReadOnlyMemory<TRow> rows) : IDisposable
{
    private readonly ParquetRowGroupWriter _group = file.CreateRowGroup();

    public async Task WriteAsync<T>(DataField column, Func<TRow, T> valueOf)
        where T : struct
    {
        using var values = new Rented<T>(rows.Length);
        Fill(values.Span, valueOf);
        await _group.WriteAsync<T>(column, values.Memory);
    }

    public async Task WriteOptionalAsync<T>(DataField column, Func<TRow, T?> valueOf)
        where T : struct
    {
        using var values = new Rented<T?>(rows.Length);
        Fill(values.Span, valueOf);
        await _group.WriteAsync<T>(column, values.Memory);
    }

    public Task WriteTextAsync(DataField column, Func<TRow, string?> textOf) => column.IsNullable
        ? WriteOptionalAsync(column, row => textOf(row)?.AsMemory())
        : WriteAsync(column, row => textOf(row).AsMemory());

    public void Dispose() => _group.Dispose();

    private void Fill<T>(Span<T> values, Func<TRow, T> valueOf)
    {
        var span = rows.Span;
        for (var row = 0; row < span.Length; row++)
        {
            values[row] = valueOf(span[row]);
        }
    }
}
