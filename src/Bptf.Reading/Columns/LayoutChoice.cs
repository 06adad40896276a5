using Bptf.Reading.Fields;
using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Shared.Cameo;

namespace Bptf.Reading.Columns;

/// <summary>Works out from a header and the values under it whose table it is, and which column holds what.</summary>
internal static class LayoutChoice
{
    /// <summary>ICEWS's ids have six digits or more; people number their own rows from 1.</summary>
    private const int IcewsIdDigits = 6;

    /// <summary>What a table of events needs, and a row does not name.</summary>
    public static List<string> Lacks(Header header, NamedColumns named, bool needsAction = true)
    {
        (string Role, bool IsThere)[] needed =
        [
            ("date", named.Has(Role.Date) || named.Has(Role.Year) || DateChoice.IsNamedIn(header)),
            ("sender", named.Has(Role.Sender) || ActorChoice.SenderIsNamedIn(header)),
            ("receiver", named.Has(Role.Receiver) || ActorChoice.ReceiverIsNamedIn(header)),
            ("action", !needsAction || named.Has(Role.Action) || ActionChoice.IsNamedIn(header)),
        ];
        return [.. needed.Where(role => !role.IsThere).Select(role => role.Role), .. named.AbsentFrom(header)];
    }

    public static Layout Choose(ColumnCandidates table)
    {
        var header = table.Header;
        var (sender, receiver) = ActorChoice.Choose(table);
        var format = FormatOf(table, sender);
        CodeSystems.RequireIso(table.FileName, table.Line, header, sender, table.Sample);
        CodeSystems.RequireIso(table.FileName, table.Line, header, receiver, table.Sample);
        if (format == Format.Table)
        {
            ActorChoice.Check(table, sender, receiver);
        }

        var actions = ChooseActions(table, format);
        var layout = new Layout(format, Feeds.Custom, header.Width)
        {
            Dates = DateChoice.Choose(table),
            Sender = sender,
            Receiver = receiver,
            Code = actions.Code,
            Root = actions.Root,
            Label = actions.Label,
            Id = table.Named(Role.Id) ?? ChooseId(table, format),
            Url = table.Named(Role.Url) ?? ChooseUrl(table),
            Added = format == Format.Gdelt ? header.Find("dateadded") : -1,
            SenderType = header.Find("actor1type1code", "sourcesectors", "actorsectors", "primaryactorsector"),
            ReceiverType =
                header.Find("actor2type1code", "targetsectors", "recipientsectors", "primaryrecipientsector"),
            SenderName = header.Find("sourcename", "actorname", "sendername"),
            ReceiverName = header.Find("targetname", "recipientname", "receivername"),
            Sources = header.Find("numsources"),
            Story = header.Find("storyid"),
        };
        layout = WithWholeCodes(table, layout);
        var hasPublishersIds = layout.Id >= 0 && format != Format.Table
            && (format != Format.Gdelt || header.KeyOf(layout.Id) == "globaleventid");
        layout = layout with
        {
            Count = hasPublishersIds
                ? table.Named(Role.Count) ?? -1
                : CountChoice.Choose(table, [.. layout.CellColumns], hasIds: layout.Id >= 0, layout.Url),
            Feed = hasPublishersIds || format == Format.Reduced ? PublishersFeed(header, format) : Feeds.Custom,
        };
        if (layout is { Id: >= 0, Count: < 0 } && table.Named(Role.Id) is null && table.Named(Role.Count) is null)
        {
            CountChoice.CheckIds(table, [.. layout.CellColumns], layout.Id);
        }

        return layout with
        {
            LeastWidth = LeastWidth(table, layout),
            Kind = KindOfRows(table, layout),
            Details = [.. header.Columns.Except(layout.CellColumns).Where(column => IsDetail(table, layout, column))],
        };
    }

    private static Format FormatOf(ColumnCandidates table, int sender)
    {
        var header = table.Header;
        var senderKey = header.KeyOf(sender);
        if (senderKey.StartsWith("actor1", StringComparison.Ordinal) && header.Has("actor1countrycode", "actor1code"))
        {
            return Format.Gdelt;
        }

        if (header.Has("numevents") && header.Has("numarts"))
        {
            return Format.Reduced;
        }

        if (header.Has("sourceroot", "sourceactorentity") && header.Has("targetroot", "targetactorentity"))
        {
            return Format.Phoenix;
        }

        var type = header.Find("eventtype");
        if (header.Has("actorcountry") && header.Has("recipientcountry") && type >= 0
            && table.Sample.Share(type, PloverTypes.IsType) > 0.5 && !header.Has("cameocode", "eventcode", "action"))
        {
            return Format.Polecat;
        }

        return senderKey == "sourcecountry" && IsIcews(table, sender) ? Format.Icews : Format.Table;
    }

    // People give their own columns the same plain names, so it takes more than those to be ICEWS.
    private static bool IsIcews(ColumnCandidates table, int sender)
    {
        var header = table.Header;
        if (!header.Has("eventid") || !header.Has("eventdate") || !header.Has("cameocode", "eventtext"))
        {
            return false;
        }

        if (header.Has("storyid", "sentencenumber", "sourcesectors", "targetsectors"))
        {
            return true;
        }

        var id = header.Find("eventid");
        var digits = header.Has("eventtext") ? 1 : IcewsIdDigits;
        var hasItsIds =
            table.Sample.Mostly(id, value => value.Length >= digits && Numbers.TryParseDigits(value, out _));
        var hasNames = table.Sample.Mostly(sender, value => value.Length > 3);
        return hasItsIds && hasNames && !CountChoice.IsNamedIn(header);
    }

    private static ChosenActions ChooseActions(ColumnCandidates table, Format format)
    {
        if (format == Format.Polecat)
        {
            return new(table.Named(Role.Action) ?? table.Header.Find("eventtype"), -1, -1);
        }

        var actions = ActionChoice.Choose(table);
        var needsItsCode = format == Format.Phoenix && actions.Code < 0;
        return needsItsCode ? actions with { Code = table.Header.Find("code") } : actions;
    }

    private static int ChooseId(ColumnCandidates table, Format format)
    {
        var columns = table.WithKeys("globaleventid", "eventid", format == Format.Phoenix ? "eid" : "id", "id");
        var namesakes = columns.FindAll(column => table.Header.KeyOf(column) == table.Header.KeyOf(columns[0]));
        return table.Only(
            Role.Id, namesakes, (one, other) => table.Sample.Disagree(one, other, Enumerable.SequenceEqual));
    }

    private static int ChooseUrl(ColumnCandidates table)
    {
        var named = table.WithKeys("sourceurl", "url", "urls", "link")
            .Where(column => !table.Sample.Mostly(column, value => Numbers.TryParseDigits(value, out _)));
        var byValue = table.Header.Columns.Where(column => table.IsFree(column)
            && table.Sample.Mostly(column, value => value.StartsWith("http://"u8) || value.StartsWith("https://"u8)));
        return named.Concat(byValue).FirstOrDefault(-1);
    }

    private static Layout WithWholeCodes(ColumnCandidates table, Layout layout)
    {
        var areWhole = layout.Format is Format.Phoenix or Format.Reduced
            || ActorChoice.HoldsWholeCodes(table, layout.Sender) || ActorChoice.HoldsWholeCodes(table, layout.Receiver);
        int CodeOf(int column, string inGdelt, params string[] inPhoenix)
        {
            var named = layout.Format == Format.Phoenix ? table.Header.Find(inPhoenix) : table.Header.Find(inGdelt);
            return named < 0 && areWhole ? column : named;
        }

        return layout with
        {
            HasWholeCodes = areWhole,
            SenderCode = CodeOf(layout.Sender, "actor1code", "sourceactorfull", "source"),
            ReceiverCode = CodeOf(layout.Receiver, "actor2code", "targetactorfull", "target"),
        };
    }

    // Rows that have lost their ids cannot be told from those pulled from the publisher, so they stay out of its feed.
    private static string PublishersFeed(Header header, Format format) => format switch
    {
        Format.Gdelt => header.Has("actor1geoadm2code", "actor2geoadm2code", "actiongeoadm2code")
            ? Feeds.Gdelt2
            : Feeds.Gdelt1,
        Format.Reduced => PublishedLayouts.ReducedFeed,
        Format.Icews => Feeds.Icews,
        Format.Phoenix => PublishedLayouts.PhoenixFeed,
        _ => PublishedLayouts.PolecatFeed,
    };

    // People leave out a note at the end of a row. A publisher's row that is short has been damaged, but POLECAT's
    // header may name a column that none of its rows has.
    private static int LeastWidth(ColumnCandidates table, Layout layout)
    {
        var read = layout.CellColumns.Append(layout.Id).Append(layout.Count).Max() + 1;
        var named = table.Header.Columns.Last(table.Header.IsNamed) + 1;
        return layout.Format switch
        {
            Format.Table or Format.Reduced => read,
            Format.Polecat => Math.Clamp(table.Sample.WidestRow, Math.Min(read, named), named),
            _ => named,
        };
    }

    private static RowKind KindOfRows(ColumnCandidates table, Layout layout)
    {
        if (layout.Id >= 0)
        {
            return RowKind.Identified;
        }

        if (layout.Count < 0)
        {
            return RowKind.Listed;
        }

        // A row for each article is a list even with a count beside it. As totals it would keep one URL a cell.
        var sample = table.Sample;
        var listsArticles = layout.Url >= 0 && !sample.IsEmpty(layout.Url)
            && (sample.Distinct([.. layout.CellColumns, layout.Url]) > sample.Distinct(layout.CellColumns)
                || sample.Share(layout.Count, value => value is [(byte)'1']) == 1);
        return listsArticles ? RowKind.Listed : RowKind.Totals;
    }

    private static bool IsDetail(ColumnCandidates table, Layout layout, int column) =>
        column != layout.Count && !CountChoice.IsRowNumber(table, column);
}
