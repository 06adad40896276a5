using Bptf.Storage;
using Bptf.Storage.Status;

namespace Bptf.Web.Queries;

/// <summary>All that reads a store for the pages, the API, the report and <c>bptf events</c>, over one cache.</summary>
internal sealed class StoreReaders : IDisposable
{
    private readonly FileCache _cache = new();

    public StoreReaders(Store store, TimeProvider time)
    {
        Status = new(store, time);
        Counts = new(store, _cache);
        Monitors = new(store, _cache);
        var records = new StepRecords(store, _cache);
        Journal = new(store, _cache, Monitors, records);
        Alerts = new(store, Monitors, Journal, records, time);
        Briefings = new(Monitors, new PastStepReader(store, records, Journal), Status);
        Events = new(store, Monitors, Alerts, new SourceReader(store, _cache, Counts));
    }

    public StatusReader Status { get; }

    public CountReader Counts { get; }

    public MonitorReader Monitors { get; }

    public JournalReader Journal { get; }

    public AlertReader Alerts { get; }

    public BriefingReader Briefings { get; }

    public EventPageReader Events { get; }

    public void Dispose() => _cache.Dispose();
}
