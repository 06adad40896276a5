using Bptf.Shared.Alerts;
using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage.Monitors;
using Bptf.Storage.Status;

namespace Bptf.Web.Queries;

/// <summary>Puts a briefing together. The monitors with the shortest steps lead it, and set its dates.</summary>
internal sealed class BriefingReader(MonitorReader monitors, PastStepReader past, StatusReader status)
{
    private const int RecentSteps = 30;
    private const int StepsOfLately = 7;
    private const int BackgroundShown = 5;

    /// <param name="at">Any day of the step. By default each monitor's newest is told.</param>
    public async Task<Briefing> ReadAsync(IReadOnlyList<MonitorState> states, AlertFilter filter, DateOnly? at)
    {
        var fitted = new List<MonitorPast>();
        foreach (var state in states.Where(state => state.LastRefit is not null))
        {
            fitted.Add(await past.OfAsync(state, state.LastRefit!));
        }

        var calendar = fitted.MinBy(one => one.Calendar.Size)?.Calendar
            ?? throw RequestException.NotFound("No monitor has examined the data yet.");
        var leading = fitted.FindAll(one => one.Calendar.Size == calendar.Size);
        var steps = leading.SelectMany(one => one.Steps).Select(calendar.StartOf).Distinct().Order().ToList();
        var step = at is { } day ? calendar.StartOf(day) : steps[^1];
        var isNewest = step == steps[^1];
        var lastDay = calendar.LastDayOf(step);

        // A source that has never delivered raises its alert on a monitor that has no model.
        var alerts = states.Where(state => isNewest && state.LastRefit is null).SelectMany(state => state.Firing)
            .Select(alert => new BriefedAlert(BriefingPart.Data, IsNew: false, alert))
            .ToList();
        var isExamined = false;
        foreach (var monitor in fitted.OrderBy(one => one.Calendar.Size))
        {
            var leads = leading.Contains(monitor);
            var ownStep = isNewest ? monitor.Steps[^1] : LastWholeStep(monitor.Calendar, lastDay, leads);
            var found = await past.AlertsAsync(monitor, ownStep);
            isExamined |= leads && found is not null;

            // What was new or ended when a monitor that lags behind last looked is no news now.
            var isCurrent = monitor.Calendar.LastDayOf(ownStep) >= step;
            foreach (var alert in (found ?? []).Where(one => isCurrent || one.Status == AlertStatus.Firing))
            {
                var isNew = isCurrent && alert.Status == AlertStatus.Firing && FirstStep(monitor, alert) == ownStep;
                if ((leads ? PartOf(alert, isNew) : PartOfLonger(alert, alerts)) is { } part)
                {
                    alerts.Add(new(part, isNew, alert));
                }
            }
        }

        var now = await status.ReadAsync();
        var mutes = monitors.Mutes();
        var moment = isNewest ? now.Time : lastDay.AddDays(1).UtcStart();
        var shown = alerts.Where(one => filter.Matches(one.Alert))
            .Select(one => one with { Mute = mutes.Find(one.Alert, moment) });
        return new(
            step,
            calendar.Size,
            isExamined,
            steps.Where(one => one < step).Max(one => (DateOnly?)one),
            steps.Where(one => one > step).Min(one => (DateOnly?)one),
            InOrder([.. shown]),
            leading.Exists(one => one.Damage is not null) ? [] : Tally(leading, calendar, steps, step, filter),
            [.. now.Monitors.Where(monitor => states.Any(state => state.Monitor.Name == monitor.Name))],
            [.. now.Pulls.Where(pull => states.Any(state => state.Monitor.Feed == pull.Feed))],
            mutes.HoldingAt(moment))
        {
            Tensions = isExamined ? await TensionsAsync(leading, step, isNewest, alerts, filter) : [],
            EndedEarlier = isExamined ? EndedEarlier(leading, calendar.Add(step, -StepsOfLately), step, filter) : [],
        };
    }

    /// <summary>The alerts that were firing in a step, in Gini order.</summary>
    public async Task<IReadOnlyList<Alert>> FiringAsync(AlertFilter filter, DateOnly at)
    {
        var briefing = await ReadAsync(monitors.States(filter.Monitor), filter, at);
        if (!briefing.Examined)
        {
            throw RequestException.NotFound($"No monitor has examined {at.Iso()}.");
        }

        var alerts = briefing.Alerts.Select(one => one.Alert);
        return Alert.InGiniOrder(alerts.Where(alert => alert.Status == AlertStatus.Firing));
    }

    private async Task<List<StandingTension>> TensionsAsync(
        List<MonitorPast> leading, DateOnly step, bool isNewest, List<BriefedAlert> alerts, AlertFilter filter)
    {
        var warnings = alerts.Select(one => one.Alert)
            .Where(alert => alert is { Kind: AlertKind.Surge, Status: AlertStatus.Firing });
        try
        {
            // Monitors of one step see much the same tensions, so the one with the newest data tells them.
            var model = await monitors.ComponentsAsync(leading.MaxBy(monitor => monitor.Steps[^1])!.State);
            var tensions = StandingTensions.In(model, step, isNewest, warnings);
            return [.. tensions.Where(one => filter.Matches(one.Component)).Take(BackgroundShown)];
        }
        catch (DamagedFileException)
        {
            // The alerts must still be seen. The page of components says what is wrong.
            return [];
        }
    }

    private static List<Alert> EndedEarlier(
        List<MonitorPast> leading, DateOnly from, DateOnly step, AlertFilter filter) =>
    [
        .. leading.SelectMany(monitor => monitor.Episodes, (_, episode) => episode.Last.Alert)
            .Where(alert => alert is { Kind: AlertKind.Surge, Status: AlertStatus.Resolved })
            .Where(alert => alert.Step >= from && alert.Step < step && filter.Matches(alert))
            .OrderByDescending(alert => (alert.Step, alert.Severity))
            .Take(BackgroundShown),
    ];

    private static DateOnly FirstStep(MonitorPast monitor, Alert alert) =>
        monitor.Episodes.Find(episode => episode.Id == alert.Id)?.Opening.Step ?? alert.Since;

    // A week that had not ended by the briefing's day would tell of what came later.
    private static DateOnly LastWholeStep(StepCalendar calendar, DateOnly lastDay, bool leads)
    {
        var step = calendar.StartOf(lastDay);
        return leads || calendar.LastDayOf(step) == lastDay ? step : calendar.Add(step, -1);
    }

    /// <returns>Null for an alert that the briefing leaves out.</returns>
    private static BriefingPart? PartOf(Alert alert, bool isNew)
    {
        if (alert.Status == AlertStatus.Resolved)
        {
            return alert.Kind == AlertKind.Surge ? BriefingPart.Ended : null;
        }

        return alert switch
        {
            { Kind: AlertKind.StaleFeed } => BriefingPart.Data,
            { Kind: AlertKind.Pattern } => BriefingPart.Pattern,
            { Severity: Severity.Critical } => BriefingPart.Critical,
            _ => isNew ? BriefingPart.New : BriefingPart.Ongoing,
        };
    }

    // A critical alert of longer steps goes on top too, unless its story stands there already.
    private static BriefingPart? PartOfLonger(Alert alert, List<BriefedAlert> told)
    {
        if (alert.Status == AlertStatus.Resolved)
        {
            return null;
        }

        var part = PartOf(alert, isNew: false);
        var isOnTop = told.Exists(
            one => one.Part == BriefingPart.Critical && Participants.ShareMainTwo(one.Alert, alert));
        return part == BriefingPart.Ongoing || (part == BriefingPart.Critical && isOnTop) ? BriefingPart.Longer : part;
    }

    private static List<BriefedAlert> InOrder(List<BriefedAlert> alerts)
    {
        var byGini = Alert.InGiniOrder(alerts.Select(one => one.Alert)).Select(alert => alert.Id).ToList();
        return [.. alerts.OrderBy(one => one.Part).ThenBy(one => byGini.IndexOf(one.Alert.Id))];
    }

    private static List<StepTally> Tally(
        List<MonitorPast> leading, StepCalendar calendar, List<DateOnly> steps, DateOnly chosen, AlertFilter filter)
    {
        // The chosen step is in the middle of the run, unless that would reach beyond the first step or the newest.
        DateOnly[] ends = [calendar.Add(chosen, RecentSteps / 2), calendar.Add(steps[0], RecentSteps - 1)];
        var last = Days.Min(steps[^1], ends.Max());
        var first = calendar.Add(last, 1 - RecentSteps);
        var episodes = leading.SelectMany(monitor => monitor.Episodes)
            .Where(episode => episode.First.Alert.Kind == AlertKind.Surge)
            .Where(episode => episode.Last.Kind != TransitionKind.Resolved || episode.Last.Alert.Step >= first)
            .ToList();

        var tallies = new List<StepTally>();
        foreach (var step in calendar.Steps(first < steps[0] ? steps[0] : first, last))
        {
            var firing = episodes.Select(episode => episode.In(step)).OfType<Alert>()
                .Where(alert => alert.Status == AlertStatus.Firing && filter.Matches(alert))
                .ToList();
            var critical = firing.Count(alert => alert.Severity == Severity.Critical);
            tallies.Add(steps.BinarySearch(step) >= 0 ? new(step, critical, firing.Count - critical) : new(step));
        }

        return tallies;
    }
}
