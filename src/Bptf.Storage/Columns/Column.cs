using Parquet.Schema;

namespace Bptf.Storage.Columns;

/// <summary>The columns that count shards and event segments share.</summary>
internal static class Column
{
    public static readonly DataField Date = new DataField<DateOnly>("date");
    public static readonly DataField Sender = new DataField<string>("sender", nullable: false);
    public static readonly DataField Receiver = new DataField<string>("receiver", nullable: false);
    public static readonly DataField Count = new DataField<long>("count");
}
