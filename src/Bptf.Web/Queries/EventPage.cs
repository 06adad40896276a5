using Bptf.Shared.Cameo;
using Microsoft.AspNetCore.Mvc;

namespace Bptf.Web.Queries;

/// <summary>Which events to list, as a request or a command spells it. What is null does not narrow them.</summary>
public sealed record EventQuery
{
    [FromQuery(Name = "monitor")]
    public string? Monitor { get; init; }

    [FromQuery(Name = "feed")]
    public string? Feed { get; init; }

    /// <summary>An alert's id, which narrows the events to its pairs and actions.</summary>
    [FromQuery(Name = "alert")]
    public string? Alert { get; init; }

    /// <summary>The past step in which the alert had the pairs that are meant.</summary>
    [FromQuery(Name = "at")]
    public string? At { get; init; }

    /// <summary>The first day. The default is the start of the newest step, or of the alert's.</summary>
    [FromQuery(Name = "from")]
    public string? From { get; init; }

    /// <summary>The last day. The default is the end of the first day's step.</summary>
    [FromQuery(Name = "to")]
    public string? To { get; init; }

    [FromQuery(Name = "actor")]
    public string? Actor { get; init; }

    [FromQuery(Name = "other")]
    public string? Other { get; init; }

    [FromQuery(Name = "kind")]
    public string? Kind { get; init; }

    [FromQuery(Name = "words")]
    public string? Words { get; init; }

    [FromQuery(Name = "page")]
    public string? Page { get; init; }
}

/// <summary>The events of one sender, receiver and root action.</summary>
public sealed record ActionCount(Actor Sender, Actor Receiver, string Action, string Name, long Events);

/// <summary>An article with its copies or, for events that name no source, one pair's events on one day.</summary>
/// <param name="Date">The first day of its events.</param>
/// <param name="Headline">The words of its address, which are the source's, or null where there are too few.</param>
/// <param name="Sources">The address of each copy. They come from the feed, and may not be URLs.</param>
/// <param name="Actions">The most frequent first.</param>
public sealed record EventGroup(
    DateOnly Date, string? Headline, long Events, IReadOnlyList<string> Sources, IReadOnlyList<ActionCount> Actions);

/// <summary>One page of the evidence behind a count.</summary>
/// <param name="Events">The events on all pages, which is the count.</param>
/// <param name="Articles">The distinct articles on all pages, with copies as one.</param>
/// <param name="CoveredDays">How many of the days an export covers. The others have no events to show.</param>
public sealed record EventPage(
    string Feed,
    DateOnly From,
    DateOnly To,
    int CoveredDays,
    long Events,
    int Articles,
    int Page,
    int Pages,
    IReadOnlyList<EventGroup> Groups);
