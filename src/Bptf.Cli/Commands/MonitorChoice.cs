using Bptf.Shared.Storage;
using Bptf.Trainer.Monitors;

namespace Bptf.Cli.Commands;

internal static class MonitorChoice
{
    public static EventMonitor ChooseMonitor(this Invocation run, Store store) =>
        new MonitorCatalog(store, run.Settings.Monitors)
            .Choose(run.Get(Flags.Monitor), run.Get(Flags.Feed), run.Get(Flags.Step), run.Get(Flags.WeekStart));
}
