using System.CommandLine;
using Bptf.Cli.Output;
using Bptf.Shared.Time;
using Bptf.Web;
using Bptf.Web.Queries;
using static Bptf.Storage.Status.StatusWords;

namespace Bptf.Cli.Commands;

internal sealed class EventsCommand() : BptfCommand(
    "events",
    "List the articles behind a count or an alert, with copies as one.",
    "bptf events --actor THA --other KHM --from 2025-05-28",
    Alert, Actor, Other, Kind, Words, From, To, Page, Flags.Monitor, Flags.Feed, Flags.Data, Flags.Config, Flags.Json)
{
    private const int ActionsShown = 3;

    private static readonly Option<string> Alert = Flags.Text("--alert", "ID", "Only this alert's pairs and actions.");

    private static readonly Option<string> Actor =
        Flags.Text("--actor", "COUNTRY", "Only what this country sent or received. A code or a name.");

    private static readonly Option<string> Other = Flags.Text("--other", "COUNTRY", "The second country of a pair.");

    private static readonly Option<string> Kind =
        Flags.Text("--kind", "all|cooperation|conflict", "Only actions of this kind.");

    private static readonly Option<string> Words = Flags.Text("--words", "TEXT", "Only articles with all these words.");

    private static readonly Option<string> From =
        Flags.Text("--from", "DATE", "The first day. [default: the newest step, or the alert's]");

    private static readonly Option<string> To =
        Flags.Text("--to", "DATE", "The last day, up to 30 days later. [default: the end of that step]");

    private static readonly Option<string> Page = Flags.Text("--page", "N", "Which page of 40. [default: 1]");

    protected override async Task<int> RunAsync(Invocation run)
    {
        var query = new EventQuery
        {
            Monitor = run.Get(Flags.Monitor),
            Feed = run.Get(Flags.Feed),
            Alert = run.Get(Alert),
            Actor = run.Get(Actor),
            Other = run.Get(Other),
            Kind = run.Get(Kind),
            Words = run.Get(Words),
            From = run.Get(From),
            To = run.Get(To),
            Page = run.Get(Page),
        };
        var page = await EventSearch.RunAsync(run.OpenStore(), query);
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(page);
        }
        else
        {
            Print(page);
        }

        return ExitCode.Done;
    }

    private static void Print(EventPage page)
    {
        var days = page.From == page.To ? page.From.Iso() : $"{page.From.Iso()} to {page.To.Iso()}";
        if (page.CoveredDays == 0)
        {
            Terminal.Line($"No export of {page.Feed} covers {days}.");
            return;
        }

        var articles = page.Articles > 0 ? $" in {Counted(page.Articles, "article")}" : "";
        Terminal.Line($"{page.Feed}, {days}: {Counted(page.Events, "event")}{articles}.");
        foreach (var group in page.Groups)
        {
            Terminal.Line();
            Print(group);
        }

        if (page.Pages > 1)
        {
            Terminal.Line();
            Terminal.Line($"Page {page.Page} of {page.Pages}. See another with --page.");
        }
    }

    private static void Print(EventGroup group)
    {
        if (group.Headline is not null)
        {
            Terminal.Line($"\"{group.Headline}\"");
        }

        if (group.Sources.Count > 0)
        {
            var copies = group.Sources.Count > 1 ? $" (and {group.Sources.Count - 1} more)" : "";
            Terminal.Line($"  {group.Sources[0].ReplaceLineEndings(" ")}{copies}");
        }

        var actions = group.Actions.Take(ActionsShown)
            .Select(one => $"{one.Sender} > {one.Receiver} {one.Name} {one.Events}");
        var rest = group.Actions.Count > ActionsShown ? ", ..." : "";
        Terminal.Line($"  {group.Date.Iso()}, {Counted(group.Events, "event")}: {string.Join(", ", actions)}{rest}");
    }
}
