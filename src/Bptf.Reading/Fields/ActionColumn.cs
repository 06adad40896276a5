using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;
using Bptf.Shared.Errors;

namespace Bptf.Reading.Fields;

/// <summary>Reads a row's CAMEO code, and remembers what it took the column for.</summary>
/// <param name="given">What the user says that the column's short numbers are.</param>
internal sealed class ActionColumn(Table table, CodeKind? given, FileFindings findings)
{
    private readonly Rows _row = table.Rows;
    private CodeKind? _kind;
    private bool _isSurveyed;
    private Spellings _met;

    [Flags]
    private enum Spellings
    {
        Roots = 1,
        EventCodes = 2,
        LostZeros = 4,
        Labels = 8,
        Plover = 16,
    }

    /// <summary>What the actions that were read were taken for, in words.</summary>
    public string Description
    {
        get
        {
            (Spellings Spelling, string Words)[] all =
            [
                (Spellings.Roots, "CAMEO roots"),
                (_met.HasFlag(Spellings.LostZeros) ? default : Spellings.EventCodes, "CAMEO event codes"),
                (Spellings.LostZeros, "CAMEO event codes that have lost their leading zeros"),
                (Spellings.Labels, "CAMEO labels"),
                (Spellings.Plover, "PLOVER event types, mapped to CAMEO roots"),
            ];
            var met = all.Where(one => (_met & one.Spelling) != 0).Select(one => one.Words);
            return string.Join(" and ", met.DefaultIfEmpty("none were read"));
        }
    }

    /// <summary>Whether the row's coder could not classify its event, or CAMEO has no root for it.</summary>
    public bool IsUnclassified(Layout layout)
    {
        var code = _row[layout.Code >= 0 ? layout.Code : layout.Root];
        return layout.Format == Format.Polecat
            ? PloverTypes.TryFind(code, out var root) && root == PloverTypes.Unclassified
            : code is [(byte)'-', (byte)'-'] or [(byte)'-', (byte)'-', (byte)'-'] or [(byte)'X' or (byte)'x'];
    }

    public string? Read(Layout layout, out CameoCode code)
    {
        var field = ActionCodes.WithoutDecimals(_row[layout.Code]);
        if (CameoCode.TryParse(field, out code) && (field.Length > 2 || field[0] == '0'))
        {
            _met |= field.Length > 2 ? Spellings.EventCodes : Spellings.Roots;
            return null;
        }

        if (field.Length <= 3 && Numbers.TryParseDigits(field, out var number))
        {
            return ReadShort(layout, field, (int)number, out code);
        }

        // ICEWS once wrote 13y for 137.
        if (field is [(byte)'1', (byte)'3', (byte)'y' or (byte)'Y'])
        {
            code = CameoCode.Parse("137");
            return null;
        }

        return ReadWords(layout, field, out code);
    }

    private string? ReadWords(Layout layout, ReadOnlySpan<byte> field, out CameoCode code)
    {
        int action;
        Spellings spelling;
        if (Field.IsMissing(field))
        {
            action = RootNamedInRow(layout);
            field = Field.IsMissing(_row[layout.Root]) ? _row[layout.Label] : _row[layout.Root];
            spelling = field is [>= (byte)'0' and <= (byte)'9', ..] ? Spellings.Roots : Spellings.Labels;
        }
        else if (layout.Format == Format.Polecat && PloverTypes.TryFind(field, out action))
        {
            spelling = Spellings.Plover;
        }
        else
        {
            action = ActionLabels.Find(field);
            spelling = Spellings.Labels;
        }

        code = action > 0 ? CameoCode.OfAction(action) : default;
        if (action == 0)
        {
            return Field.IsMissing(field) ? "the action is missing" : NotACode(field);
        }

        _met |= spelling;
        return null;
    }

    private string? ReadShort(Layout layout, ReadOnlySpan<byte> field, int number, out CameoCode code)
    {
        code = default;
        var named = RootNamedInRow(layout);
        var mayBeRoot = field.Length <= 2 && number is >= 1 and <= Actions.Count;
        var mayBePadded = field[0] != '0' && ActionCodes.CanBePadded(number);
        if (named > 0 && !(given == CodeKind.Event && layout.Root == layout.Code))
        {
            mayBeRoot &= named == number;
            mayBePadded &= named == field[0] - '0';
        }
        else if (field.Length <= 2)
        {
            // Where the kind is in doubt, a number that can be only one of the two is still read.
            var kind = KindOfColumn(layout);
            mayBeRoot &= kind != CodeKind.Event;
            mayBePadded &= kind != CodeKind.Root;
        }

        if (mayBeRoot && mayBePadded)
        {
            throw Ambiguous(field, number);
        }

        if (mayBeRoot)
        {
            code = CameoCode.OfAction(number);
            _met |= Spellings.Roots;
            return null;
        }

        if (mayBePadded)
        {
            code = CameoCode.Parse($"0{number}");
            _met |= Spellings.LostZeros;
            findings.RestoredCodes++;
            return null;
        }

        return named > 0
            ? $"the event code {Field.Show(field)} is not one of the row's root action, {Actions.Code(named)}"
            : NotACode(field);
    }

    private CodeKind? KindOfColumn(Layout layout)
    {
        if (!_isSurveyed)
        {
            _kind = given ?? ActionCodes.KindOf(table, layout, findings);
            _isSurveyed = true;
        }

        return _kind;
    }

    /// <returns>The action that the row's root or label column gives, or 0.</returns>
    private int RootNamedInRow(Layout layout)
    {
        var root = ActionCodes.WithoutDecimals(_row[layout.Root]);
        if (root.Length <= 2 && Numbers.TryParseDigits(root, out var number) && number is >= 1 and <= Actions.Count)
        {
            return (int)number;
        }

        return ActionLabels.Find(layout.Label >= 0 ? _row[layout.Label] : root);
    }

    private string NotACode(ReadOnlySpan<byte> field)
    {
        findings.UnknownLabels++;
        return $"{Field.Show(field)} is not a CAMEO action: " +
            "a root from 01 to 20, an event code under one, or its label";
    }

    private InputException Ambiguous(ReadOnlySpan<byte> field, int number) => new(
        table.Name,
        _row.Line,
        $"the action {Field.Show(field)} is ambiguous: it may be the root {number} ({Actions.Name(number)}), or the " +
        $"event code 0{number} ({Actions.Name(number / 10)}) without its leading zero; " +
        "say which with --codes root or --codes event");
}
