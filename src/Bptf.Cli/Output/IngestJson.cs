using System.Text.Json.Nodes;
using Bptf.Reading;
using Bptf.Shared.Cameo;
using Bptf.Shared.Time;

namespace Bptf.Cli.Output;

/// <summary>What <c>ingest --json</c> and <c>pull --json</c> print.</summary>
internal static class IngestJson
{
    public static JsonObject Of(IngestOutcome outcome)
    {
        var (summary, account) = outcome;
        var total = summary.Total;
        var results = summary.Results;
        var json = new JsonObject { ["files"] = results.Count, ["rows"] = total.Rows };
        if (account.Counted is null)
        {
            json["published"] = account.Published;
        }
        else
        {
            json["events"] = account.Counted;
            json["duplicates"] = account.Duplicates;
            json["withinTotals"] = account.WithinTotals;
            json["conflicting"] = account.Conflicting;
            json["replacedCells"] = account.ReplacedCells;
            json["replaced"] = account.Removed;
            json["gained"] = account.Gained;
        }

        json["rejected"] = total.Rejected;
        json["skipped"] = new JsonObject
        {
            ["missingActor"] = total.Skipped.MissingActor,
            ["selfAction"] = total.Skipped.SelfAction,
            ["unclassified"] = total.Skipped.Unclassified,
            ["repeated"] = total.Skipped.Repeated,
        };
        json["unreadable"] = results.Count(result => result.Error is not null);
        json["feeds"] = List(results.SelectMany(result => result.Feeds).Distinct().Order(StringComparer.Ordinal));
        json["errors"] = List(results.SelectMany(result => result.Errors));
        json["notices"] = List(summary.PassedOver.Concat(results.SelectMany(result => result.Notices)));
        json["warnings"] = List(outcome.Warnings);
        json["readings"] = new JsonArray([.. results.SelectMany(result => result.Readings).Select(Of)]);
        json["quarantine"] = List(results.Select(result => result.Quarantine).OfType<string>());
        if (outcome.IsDryRun)
        {
            json["dryRun"] = true;
            json["read"] = total.Published;
            json["firstEvents"] = new JsonArray([.. summary.FirstEvents.Select(Of)]);
        }

        return json;
    }

    private static JsonObject Of(TableReading reading) => new()
    {
        ["file"] = reading.File,
        ["layout"] = reading.Layout,
        ["feed"] = reading.Feed,
        ["rows"] = reading.Rows,
        ["columns"] = new JsonObject(
            reading.Columns.Select(column => KeyValuePair.Create<string, JsonNode?>(column.Key, column.Value))),
        ["unread"] = List(reading.Unread),
        ["codes"] = reading.Codes,
    };

    private static JsonObject Of(CameoEvent one) => new()
    {
        ["date"] = one.Date.Iso(),
        ["sender"] = one.Sender.Code,
        ["receiver"] = one.Receiver.Code,
        ["code"] = one.Code.ToString(),
        ["count"] = one.Count,
        ["url"] = one.Url,
    };

    private static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];
}
