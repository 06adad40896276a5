using System.Runtime.CompilerServices;
using System.Text;
using Bptf.Reading.Fields;
using Bptf.Reading.Layouts;
using Bptf.Reading.Tables;
using Bptf.Reading.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Reading;

/// <summary>
/// Turns each row of a table into an event, a skipped row or a rejected one. Here and in the column readers, a
/// method that reads returns the reason to reject the row, or null: a file may have millions of bad rows.
/// </summary>
internal sealed class RowNormaliser(EventTable events, ExportContent content)
{
    private readonly Rows _row = events.Table.Rows;
    private readonly FileFindings _findings = content.Findings;
    private readonly RowTimeReader _times = new(events, content.File, content.Findings);
    private readonly ActorColumns _actors = new(events.Table, content.Findings);
    private readonly ActionColumn _actions = new(events.Table, content.File.Options.Codes, content.Findings);
    private string? _url;

    /// <summary>The part that the last sound row went to.</summary>
    public FeedPart? Part { get; private set; }

    /// <summary>What the actions were taken for, in words.</summary>
    public string Codes => _actions.Description;

    /// <returns>The part whose batch is full, or null at the end of the table.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FeedPart? ReadUntilBatchIsFull()
    {
        var table = events.Table;
        while (table.Next())
        {
            var problem = events.LayoutOfRow() is { } layout ? Read(layout) : events.WidthProblem();
            if (problem is null)
            {
                _findings.Rows++;
                if (Part!.Pending >= FeedPart.BatchEvents)
                {
                    return Part;
                }
            }
            else if (!table.RowIsNotData(events.Layout.LeastWidth))
            {
                _findings.Rows++;
                _findings.Rejections.Add(table.Name, _row.Line, problem, _row.Raw);
            }
        }

        _actors.RequireIsoCodes();
        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? Read(Layout layout)
    {
        if (_times.Read(layout, out var time) is { } badTime)
        {
            return badTime;
        }

        var problem = layout.Format == Format.Polecat ? ReadEveryPair(layout, time) : ReadPair(layout, time);
        if (problem is null)
        {
            Part = content.PartOf(time.Feed);
            RowTimeReader.Cover(Part.Time, layout, time);
        }

        return problem;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? ReadPair(Layout layout, in RowTime time)
    {
        if (_actors.Read(layout, out var sender, out var receiver) is { } problem)
        {
            return problem;
        }

        if (sender == default || receiver == default)
        {
            _findings.MissingActor++;
            return null;
        }

        if (sender == receiver)
        {
            _findings.SelfAction++;
            return null;
        }

        return IsUnclassified(layout) ? null : ReadEvent(layout, time, sender, receiver, pairNumber: 0);
    }

    /// <summary>
    /// A row of POLECAT stands for an event from each of its actors' countries to each of its recipients'.
    /// </summary>
    private string? ReadEveryPair(Layout layout, in RowTime time)
    {
        List<Actor> receivers = [];
        var problem = _actors.ReadSeveral(layout, layout.Sender, layout.SenderName, out var senders)
            ?? _actors.ReadSeveral(layout, layout.Receiver, layout.ReceiverName, out receivers);
        if (problem is not null)
        {
            return problem;
        }

        var pairs = senders.SelectMany(_ => receivers, (sender, receiver) => (Sender: sender, Receiver: receiver))
            .Where(pair => pair.Sender != pair.Receiver).ToList();
        if (senders.Count == 0 || receivers.Count == 0)
        {
            _findings.MissingActor++;
        }
        else if (pairs.Count == 0)
        {
            _findings.SelfAction++;
        }
        else if (!IsUnclassified(layout))
        {
            for (var pair = 0; pair < pairs.Count && problem is null; pair++)
            {
                problem = ReadEvent(layout, time, pairs[pair].Sender, pairs[pair].Receiver, pair);
            }
        }

        return problem;
    }

    private bool IsUnclassified(Layout layout)
    {
        var isUnclassified = _actions.IsUnclassified(layout);
        _findings.Unclassified += isUnclassified ? 1 : 0;
        return isUnclassified;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? ReadEvent(Layout layout, in RowTime time, Actor sender, Actor receiver, int pairNumber)
    {
        var count = 1L;
        var id = 0L;
        var problem = _actions.Read(layout, out var code);
        if (layout.Count >= 0)
        {
            problem ??= Numbers.ReadCount(_row[layout.Count], _row.Separator, out count);
        }

        if (layout.Id >= 0)
        {
            problem ??= Numbers.ReadId(_row[layout.Id], mayBeText: !layout.HasNumberedIds, out id);
        }

        if (problem is null)
        {
            Meet(sender, receiver);
            id = pairNumber == 0 ? id : RowHash.Combine(id, pairNumber) & long.MaxValue;
            Keep(layout, time, new(id, time.Date, sender, receiver, code, count, Url: ReadUrl(layout)));
        }

        return problem;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(Layout layout, in RowTime time, in CameoEvent one)
    {
        var part = content.PartOf(time.Feed);
        if (layout.Kind == RowKind.Totals)
        {
            part.AddToFingerprint(RowHash.Combine((long)one.Cell.Packed) * one.Count);
            if (content.Repeats is null || !IsRepeat(RowHash.Hash(one, _row, layout)))
            {
                content.Repeats?.MeetTotal(one.Cell);
                part.AddTotal(one.Cell, one.Count, one.Url);
            }
        }
        else if (one.Count > 0 && layout.Kind == RowKind.Listed)
        {
            var hash = RowHash.Hash(one, _row, layout);
            part.AddToFingerprint(hash);
            if (!IsRepeat(hash))
            {
                part.AddListed(PublisherFields.AddTo(one, _row, layout, time.Added), hash);
            }
        }
        else if (one.Count > 0)
        {
            part.Add(PublisherFields.AddTo(one, _row, layout, time.Added));
        }
    }

    private bool IsRepeat(long rowHash)
    {
        var isRepeat = content.Repeats?.Repeats(rowHash) == true;
        _findings.Repeated += isRepeat ? 1 : 0;
        return isRepeat;
    }

    private void Meet(Actor sender, Actor receiver)
    {
        _findings.Meet(sender);
        _findings.Meet(receiver);
        if (_findings.Actors > FileLimits.Actors)
        {
            throw TableErrors.OwnLabels(
                events.Table.Name, _row.Line, $"it has more than the limit of {FileLimits.Actors:N0} actors");
        }
    }

    private string? ReadUrl(Layout layout)
    {
        var field = _row.Unquoted(layout.Url);
        if (layout.Format == Format.Phoenix && field.IndexOf(";http"u8) is >= 0 and var end)
        {
            field = field[..end];
        }

        if (Field.IsMissing(field) || field.Length > FileLimits.UrlBytes)
        {
            return null;
        }

        // The events of one article come together, and can share its string.
        if (!Ascii.Equals(field, _url))
        {
            _url = Field.Decode(field);
            _findings.UrlCharacters += _url.Length;
        }

        return _url;
    }
}
