using Bptf.Reading.Layouts;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Fields;

/// <summary>Reads what a publisher says about an event. None of it is a reason to reject a row.</summary>
internal static class PublisherFields
{
    public static CameoEvent AddTo(CameoEvent one, Rows row, Layout layout, AddedTime added) => one with
    {
        SenderRole = RoleOf(row, layout.SenderType, layout.SenderCode),
        ReceiverRole = RoleOf(row, layout.ReceiverType, layout.ReceiverCode),
        Sources = (int)Math.Min(NumberOrZero(row[layout.Sources]), int.MaxValue),
        Story = NumberOrZero(row[layout.Story]),
        Published = PublishedAt(added),
    };

    private static long NumberOrZero(ReadOnlySpan<byte> field) =>
        Numbers.TryParseDigits(ActionCodes.WithoutDecimals(field), out var number) ? number : 0;

    // A 2.0 export is out by the time in its name, and a daily file when its day is over.
    private static DateTime PublishedAt(AddedTime added)
    {
        if (added.Period is not { } period || added.IsBackfileLoad)
        {
            return default;
        }

        return (added.HasTime ? period.From : period.To).UtcDateTime;
    }

    private static ActorRole RoleOf(Rows row, int typeColumn, int codeColumn)
    {
        if (typeColumn < 0 && codeColumn < 0)
        {
            return ActorRole.Unknown;
        }

        // GDELT's whole code holds all three of its types, as in ISRGOVMIL.
        var fromCode = RoleInCode(row[codeColumn]);
        var type = row[typeColumn];
        var fromType = type.Length == 3 ? RoleInCode(type) : RoleInSectors(type);
        return fromCode > fromType ? fromCode : fromType;
    }

    private static ActorRole RoleInCode(ReadOnlySpan<byte> code)
    {
        var role = ActorRole.Other;
        for (; code.Length >= 3; code = code[3..])
        {
            if (code.StartsWith("MIL"u8))
            {
                return ActorRole.Military;
            }

            if (code.StartsWith("GOV"u8))
            {
                role = ActorRole.Government;
            }
        }

        return role;
    }

    private static ActorRole RoleInSectors(ReadOnlySpan<byte> sectors)
    {
        var role = ActorRole.Other;
        foreach (var range in sectors.SplitAny(",;"u8))
        {
            var sector = sectors[range].Trim("\" "u8);
            if (sector.SequenceEqual("Military"u8) || sector.SequenceEqual("MIL"u8))
            {
                return ActorRole.Military;
            }

            if (sector.SequenceEqual("Government"u8) || sector.SequenceEqual("GOV"u8))
            {
                role = ActorRole.Government;
            }
        }

        return role;
    }
}
