using Bptf.Shared.Alerts;
using Bptf.Web.Queries;
using Microsoft.AspNetCore.Mvc;

namespace Bptf.Web.Api;

/// <summary>The parameters by which pages, the API and the feed narrow a list of alerts.</summary>
internal sealed class AlertQuery
{
    [FromQuery(Name = "monitor")]
    public string? Monitor { get; init; }

    [FromQuery(Name = "actor")]
    public string? Actor { get; init; }

    [FromQuery(Name = "severity")]
    public string? Severity { get; init; }

    [FromQuery(Name = "words")]
    public string? Words { get; init; }

    [FromQuery(Name = "only")]
    public string? Only { get; init; }

    public AlertFilter ToFilter() => new(
        Monitor is "" ? null : Monitor,
        Parameters.Actor("actor", Actor),
        Parameters.Choice<Severity>("severity", Severity),
        Parameters.Words(Words))
    {
        Only = Parameters.Choice<AlertGroup>("only", Only),
    };
}
