using System.Runtime.CompilerServices;
using Bptf.Reading.Coverage;
using Bptf.Reading.Fields;
using Bptf.Reading.Layouts;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Reading;

/// <summary>When a row's event happened and was published, and its feed, which for GDELT depends on that.</summary>
internal readonly record struct RowTime(string Feed, DateOnly Date, AddedTime Added);

/// <summary>Reads the times of a table's rows, and rejects those that cannot be true.</summary>
internal sealed class RowTimeReader(EventTable events, ExportFile file, FileFindings findings)
{
    private readonly AddedColumn _added = new(events.Table.Name);
    private readonly DateReader _dates = new(events.Table, events.Layout.Dates, file.DateOrder, findings)
    {
        IsIcews = events.Layout.Format == Format.Icews,
    };

    // It is already tomorrow in some time zones.
    private readonly DateOnly _lastDate = file.Today?.AddDays(1) ?? Days.Latest;

    /// <summary>Adds a sound row to the time that its file covers.</summary>
    public static void Cover(CoveredTime time, Layout layout, in RowTime row)
    {
        var added = row.Added;
        var isSplitByDate = layout.Format is Format.Table or Format.Reduced
            || layout.IsBackfile || added.IsBackfileLoad;
        if (!isSplitByDate && added.Period is { } period)
        {
            time.AddPublished(period);
            return;
        }

        time.MayHaveLateReports |= !isSplitByDate;
        time.AddDated(row.Date);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string? Read(Layout layout, out RowTime time)
    {
        var added = default(AddedTime);
        var problem = _dates.Read(out var date);
        if (problem is null && layout.Format == Format.Gdelt)
        {
            problem = _added.Read(events.Table.Rows[layout.Added], _lastDate, out added)
                ?? RepairCentury(ref date, added);
        }

        var feed = added.HasTime && layout.Feed == Feeds.Gdelt1 ? Feeds.Gdelt2 : layout.Feed;
        time = new(feed, date, added);
        return problem is null && date > _lastDate ? InTheFuture(date) : problem;
    }

    private static string InTheFuture(DateOnly date) => $"the date {date.Iso()} is in the future";

    // In the first days of 2020 GDELT wrote the year as 1920, and counted its back-dated rows, of up to
    // ten years, from that.
    private string? RepairCentury(ref DateOnly date, in AddedTime added)
    {
        if (date.Year > 1920)
        {
            return null;
        }

        if (date.Year < 1909 || added.Period is { From: not ({ Year: 2020, Month: 1 } or { Year: 2019, Month: 12 }) })
        {
            return $"GDELT has no events in {date.Year}, " +
                "and only its rows of January 2020 are known to be a century early";
        }

        date = date.AddYears(100);
        findings.RepairedDates++;
        return null;
    }
}
