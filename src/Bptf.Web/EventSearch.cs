using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Web.Queries;

namespace Bptf.Web;

/// <summary>What <c>/api/events</c> answers, for the command line.</summary>
public static class EventSearch
{
    public static async Task<EventPage> RunAsync(Store store, EventQuery query)
    {
        using var readers = new StoreReaders(store, TimeProvider.System);
        try
        {
            var page = Parameters.Number("page", query.Page) ?? 1;
            return await readers.Events.ReadAsync(await readers.Events.ScopeAsync(query), page);
        }
        catch (RequestException error)
        {
            throw error.AboutFlag is { } complaint ? new UsageException(complaint) : new BptfException(error.Message);
        }
    }
}
