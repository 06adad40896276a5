using Bptf.Ingestor.Pulling.Downloads;
using Bptf.Reading;
using Bptf.Shared;

namespace Bptf.Ingestor.Pulling;

/// <summary>The <c>sources</c> section of the settings.</summary>
public sealed class SourcesOptions : IValidatedOptions
{
    /// <summary>The only source that is on by default.</summary>
    public GdeltOptions Gdelt1 { get; } = new() { Enabled = true };

    public Gdelt2Options Gdelt2 { get; } = new();

    public IcewsOptions Icews { get; } = new();

    public FolderOptions Folder { get; } = new();

    /// <summary>How many downloads run at once for each source. The default is 4.</summary>
    public int Concurrency { get; set; } = 4;

    /// <summary>How long a server may be silent, before its answer or within it. The default is 20 seconds.</summary>
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(20);

    /// <summary>How often a download is repeated before it is left for a later pull. The default is 4.</summary>
    public int Retries { get; set; } = 4;

    /// <summary>
    /// The wait before the first retry, which then doubles, with jitter. The default is half a second.
    /// </summary>
    public TimeSpan RetryDelay { get; set; } = TimeSpan.FromSeconds(0.5);

    /// <summary>
    /// Whether a sound file is taken although it keeps differing from its listing. The default is true.
    /// </summary>
    public bool AcceptStaleChecksums { get; set; } = true;

    /// <summary>How long a download is kept once it is ingested. By default it is removed at once.</summary>
    public TimeSpan KeepDownloads { get; set; }

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        if (Concurrency is < 1 or > 32)
        {
            yield return ("concurrency", "must be from 1 to 32");
        }

        if (Timeout < TimeSpan.FromMilliseconds(100) || Timeout > TimeSpan.FromHours(1))
        {
            yield return ("timeout", "must be from 00:00:00.1 to 01:00:00");
        }

        if (Retries is < 0 or > 20)
        {
            yield return ("retries", "must be from 0 to 20");
        }

        if (RetryDelay < TimeSpan.Zero || RetryDelay > PublisherClient.LongestWait)
        {
            yield return ("retryDelay", $"must be from 00:00:00 to {PublisherClient.LongestWait}");
        }

        if (KeepDownloads < TimeSpan.Zero)
        {
            yield return ("keepDownloads", "must not be negative");
        }
    }

    internal SourcesOptions WithoutRetries()
    {
        var copy = (SourcesOptions)MemberwiseClone();
        copy.Retries = 0;
        return copy;
    }
}

public abstract class PublisherOptions(string baseUrl, TimeSpan interval) : IValidatedOptions
{
    public const string BaseUrlRule = "must be an http or https URL without a password or query";

    /// <summary>Whether the service pulls this source. A one-off pull does so regardless.</summary>
    public bool Enabled { get; set; }

    /// <summary>The scheme and host, and any path that a mirror puts before the publisher's own.</summary>
    public string BaseUrl { get; set; } = baseUrl;

    /// <summary>How often the service looks for exports. GDELT 2.0 is also asked when one is due.</summary>
    public TimeSpan Interval { get; set; } = interval;

    /// <summary>Where to ask if <see cref="BaseUrl"/> gives no answer at all.</summary>
    internal virtual string? FallbackUrl => null;

    public static bool IsBaseUrl(string? text) => Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" };

    public virtual IEnumerable<(string Key, string Problem)> Problems() =>
        IntervalProblems(Interval).Concat(IsBaseUrl(BaseUrl) ? [] : [("baseUrl", BaseUrlRule)]);

    internal static IEnumerable<(string Key, string Problem)> IntervalProblems(TimeSpan interval) =>
        interval >= TimeSpan.FromMilliseconds(100) && interval <= TimeSpan.FromDays(30)
            ? []
            : [("interval", "must be from 00:00:00.1 to 30.00:00:00")];
}

public class GdeltOptions() : PublisherOptions(OwnUrl, TimeSpan.FromMinutes(15))
{
    /// <summary>Eight weeks, so that a weekly monitor has the seven that it needs to start.</summary>
    internal const int ServiceDays = 56;

    internal const int OneOffDays = 30;

    private const string OwnUrl = "https://data.gdeltproject.org";

    /// <summary>How many days back the first pull goes. The default is 56 in the service, and otherwise 30.</summary>
    public int? Days { get; set; }

    // For years GDELT had no valid certificate. An address that a user chose is never made less secure.
    internal override string? FallbackUrl => BaseUrl == OwnUrl ? "http://data.gdeltproject.org" : null;

    public override IEnumerable<(string Key, string Problem)> Problems() =>
        base.Problems().Concat(Days is null or (>= 1 and <= 36_500) ? [] : [("days", "must be from 1 to 36500")]);
}

public sealed class Gdelt2Options : GdeltOptions
{
    /// <summary>Whether the stream of translated news is added to the English one. The default is false.</summary>
    public bool Translated { get; set; }
}

public sealed class IcewsOptions() : PublisherOptions("https://dataverse.harvard.edu", TimeSpan.FromDays(1))
{
    public string Dataset { get; set; } = "doi:10.7910/DVN/28075";

    /// <summary>A Dataverse API token, which public files do not need.</summary>
    public string? Token { get; set; }

    public override IEnumerable<(string Key, string Problem)> Problems() => base.Problems()
        .Concat(string.IsNullOrWhiteSpace(Dataset) ? [("dataset", "must be a persistent id, such as a DOI")] : [])
        .Concat(Token.AsSpan().ContainsAnyExceptInRange('!', '~') ? [("token", "must be ASCII without spaces")] : []);
}

public sealed class FolderOptions : IValidatedOptions
{
    /// <summary>The folder to watch. The default is none.</summary>
    public string? Path { get; set; }

    /// <summary>The feed for its files. By default each goes to the feed of its format.</summary>
    public string? Feed { get; set; }

    /// <summary>How to read a date such as 01/02/2024, where a file does not show it.</summary>
    public DateOrder? DateOrder { get; set; }

    /// <summary>Which column holds what, as <c>role=name,role=name</c>. By default the header tells.</summary>
    public string? Columns { get; set; }

    /// <summary>Whether a number such as 14 is a root or an event code, where a file does not show it.</summary>
    public CodeKind? Codes { get; set; }

    /// <summary>Whether rows are always added, also where they are totals or their ids have been used.</summary>
    public bool Add { get; set; }

    /// <summary>How often it is looked at. The default is 5 seconds.</summary>
    public TimeSpan Interval { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>How long a file must stay as it is to count as complete. The default is 10 seconds.</summary>
    public TimeSpan SettleTime { get; set; } = TimeSpan.FromSeconds(10);

    public IEnumerable<(string Key, string Problem)> Problems() => PublisherOptions.IntervalProblems(Interval)
        .Concat(Feed is null || NameRule.IsValid(Feed) ? [] : [("feed", $"cannot name a feed: {NameRule.Rule}")])
        .Concat(TableOptions.ProblemWithColumns(Columns) is { } problem ? [("columns", problem)] : [])
        .Concat(SettleTime >= TimeSpan.Zero && SettleTime.Days < 1 ? [] : [("settleTime", "must be under a day")]);

    internal TableOptions ToTableOptions() =>
        new() { Columns = Columns, Codes = Codes, Merge = Add ? MergeMode.Add : null };
}
