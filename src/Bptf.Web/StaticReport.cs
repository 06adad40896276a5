using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;
using Bptf.Web.Pages;
using Bptf.Web.Parts;
using Bptf.Web.Queries;

namespace Bptf.Web;

/// <summary>The briefing, its alerts and the burstiest components as one page that needs no server or script.</summary>
public static class StaticReport
{
    public static async Task<string> RenderAsync(Store store, IReadOnlyList<MonitorState> states, DateTimeOffset now)
    {
        var fitted = states.Where(state => state.LastRefit is not null).ToList();
        if (fitted.Count == 0)
        {
            throw new BptfException(
                "There is nothing to report, because nothing has been fitted yet. Run `bptf train`.");
        }

        using var readers = new StoreReaders(store, TimeProvider.System);
        var briefing = await readers.Briefings.ReadAsync(states, new(), at: null);
        var details = new List<AlertDetails>();
        foreach (var alert in briefing.OnMap().Union(briefing.Alerts).Select(one => one.Alert).Where(HasFigures))
        {
            details.Add(await readers.Alerts.DetailsAsync(alert.Id, at: null));
        }

        var models = new List<(MonitorState, ComponentList)>();
        foreach (var state in fitted)
        {
            models.Add((state, await readers.Monitors.ComponentsAsync(state)));
        }

        var site = new Site([.. states.Select(state => state.Monitor.Feed)], now, IsReport: true);
        return await Html.RenderAsync<ReportPage>(
            site, new { Briefing = briefing, Details = details, Models = models });
    }

    private static bool HasFigures(Alert alert) => alert.Pairs.Count > 0;
}
