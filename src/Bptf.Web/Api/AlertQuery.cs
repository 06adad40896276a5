using System.ComponentModel;
using Bptf.Shared.Monitors;
using Bptf.Web.Reading;
using Microsoft.AspNetCore.Mvc;

namespace Bptf.Web.Api;

/// <summary>The parameters by which pages, the API and the feed narrow a list of alerts.</summary>
internal sealed record AlertQuery(
    [FromQuery(Name = "monitor"), Description("A monitor's name.")] string? Monitor,
    [FromQuery(Name = "actor"), Description("A code such as FRA, or a country's name.")] string? Actor,
    [FromQuery(Name = "severity"), Description("info, warning or critical.")] string? Severity)
{
    public AlertFilter ToFilter() => new(
        Monitor is "" ? null : Monitor, Parameters.Actor("actor", Actor), Parameters.Choice<Severity>("severity", Severity));
}
