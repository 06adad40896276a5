using Bptf.Storage.Columns;
using Parquet.Schema;

namespace Bptf.Storage.Events;

/// <summary>The columns of an event segment. Those of version 1.0 end with the URL.</summary>
internal static class SegmentColumns
{
    public static readonly DataField Id = new DataField<long?>("id");
    public static readonly DataField Code = new DataField<string>("code", nullable: false);
    public static readonly DataField Revision = new DataField<long>("revision");
    public static readonly DataField Url = new DataField<string>("url");
    public static readonly DataField SenderRole = new DataField<string>("sender_role");
    public static readonly DataField ReceiverRole = new DataField<string>("receiver_role");
    public static readonly DataField Sources = new DataField<int?>("sources");
    public static readonly DataField Story = new DataField<long?>("story");
    public static readonly DataField Published = new DateTimeDataField(
        "published", DateTimeFormat.Timestamp, isAdjustedToUTC: true, DateTimeTimeUnit.Millis, isNullable: true);

    public static readonly DataField Adds = new DataField<bool>("adds");

    public static readonly ParquetSchema Schema = new(
        Id, Column.Date, Column.Sender, Column.Receiver, Code, Column.Count, Revision, Url,
        SenderRole, ReceiverRole, Sources, Story, Published, Adds);
}
