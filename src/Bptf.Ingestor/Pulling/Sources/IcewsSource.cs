using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Ingestor.Pulling.Ledgers;
using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Pulling.Sources;

/// <summary>The ICEWS archive on Dataverse. Names repeat there, so a file is known by its id and checksum.</summary>
internal sealed class IcewsSource(IcewsOptions options) : ISource
{
    public string Name => Feeds.Icews;

    public string Feed => Feeds.Icews;

    public PublisherOptions Publisher => options;

    public IReadOnlyList<string> Notices { get; } =
    [
        "ICEWS is for research and education only. Its terms forbid commercial use.",
        "ICEWS is an archive: it ended on 2023-04-11, and no newer events will come.",
    ];

    public async Task<PullPlan> PlanAsync(
        PullRequest request, Ledger ledger, Downloader downloader, CancellationToken cancellation)
    {
        var current = Current(await DataverseListing.ReadAsync(options.Dataset, downloader, cancellation));
        if (current.Count == 0)
        {
            throw new PublisherException(Fault.Refused, $"{options.Dataset} lists no file of ICEWS events");
        }

        // A file that was withdrawn before it could be fetched is no longer a gap.
        var ids = current.Select(one => one.File.Id).ToHashSet();
        await ledger.ForgetAsync(entry => entry.State != ExportState.Done && !ids.Contains(entry.First), cancellation);

        var asked = current.Where(one => !(one.Name.Last < request.From || one.Name.First > request.To))
            .Select(one => new Export(one.File.Id, one.File.Name, one.File.Address)
            {
                Fingerprint = one.File.Listing.Md5 ?? $"{one.File.Listing.Size} bytes",
                Listing = one.File.Listing,
                Notice = EarlierIssue(one.Name, ledger) is { } earlier
                    ? $"replaces {earlier}, whose events stay counted: pull into a new store to count only the newer"
                    : null,
            })
            .ToList();
        var wanted = asked.FindAll(export => request.Force || ledger.StateOf(export) != ExportState.Done);
        return new(wanted, asked.Count - wanted.Count);
    }

    /// <summary>
    /// The files of events, newest first, without older issues of a year and second copies of a file.
    /// </summary>
    internal static List<(DataverseFile File, IcewsName Name)> Current(IEnumerable<DataverseFile> files)
    {
        var named = files.Select(file => (File: file, Name: IcewsName.Parse(file.Name)!))
            .Where(f => f.Name is not null).ToList();
        return [.. named
            .Where(one => !named.Exists(other => Replaces(other.Name, one.Name)))
            .OrderByDescending(one => one.Name.Last).ThenBy(one => one.File.Id)
            .DistinctBy(one => one.File.Listing.Md5 ?? $"{one.File.Id}")];
    }

    private static bool Replaces(IcewsName newer, IcewsName? older) =>
        older?.Issue is not null && newer.First == older.First && string.CompareOrdinal(newer.Issue, older.Issue) > 0;

    private static string? EarlierIssue(IcewsName name, Ledger ledger) => name.Issue is null ? null : ledger.Entries
        .FirstOrDefault(entry =>
            entry.State == ExportState.Done && Replaces(name, IcewsName.Parse(entry.Name ?? "")))?.Name;
}
