using System.CommandLine;
using Bptf.Aggregator;
using Bptf.Cli.Output;
using Bptf.Ingestor.Pulling;
using Bptf.Kafka.Losses;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;
using Bptf.Trainer.Fitting.Refits;
using Bptf.Trainer.Monitors;

namespace Bptf.Cli.Commands;

internal sealed class VerifyCommand() : BptfCommand(
    "verify",
    "Check the shards against the events, the ledger and the models.",
    "bptf verify --repair",
    Repair, AcceptLoss, Flags.Data, Flags.Config, Flags.Json)
{
    private static readonly Option<bool> Repair = new("--repair") { Description = "Rebuild what can be derived." };

    private static readonly Option<bool> AcceptLoss =
        new("--accept-loss")
        {
            Description = "With --repair: move what cannot be rebuilt to the quarantine, and go on.",
        };

    internal static async Task<List<Finding>> CheckAsync(
        string root,
        Dictionary<string, MonitorOptions> monitors,
        RepairLevel repair,
        Action<double> progress,
        CancellationToken cancellation)
    {
        var store = Store.OpenDamaged(root, out var manifestDamage);
        List<Finding> findings =
        [
            .. await new ShardCheck(store, repair).RunAsync(progress, cancellation),
            .. LedgerCheck.Run(store),
            .. StepCheck.Run(store, repair),
            .. new LossFiles(store).Check(repair),
            .. MuteCheck.Run(store, repair),
            .. await new MonitorCheck(store, new(store, monitors), repair, TimeProvider.System).RunAsync(cancellation),
        ];

        // This comes last, as the files of a later release have by now refused to be read.
        if (manifestDamage is not null)
        {
            findings.Insert(0, MendManifest(store, manifestDamage, repair));
        }

        return findings.ConvertAll(finding => finding with { File = Path.GetRelativePath(store.Root, finding.File) });
    }

    protected override async Task<int> RunAsync(Invocation run)
    {
        var repair = (run.Get(Repair), run.Get(AcceptLoss)) switch
        {
            (false, true) => throw new UsageException("--accept-loss goes with --repair."),
            (false, false) => RepairLevel.None,
            (true, false) => RepairLevel.Derive,
            (true, true) => RepairLevel.AcceptLoss,
        };
        var findings = await Terminal.WithProgressAsync(
            "Counting again",
            progress => CheckAsync(run.Settings.Data, run.Settings.Monitors, repair, progress, run.Cancellation));
        var left = findings.Count(finding => !finding.Repaired);
        if (run.Json)
        {
            await Terminal.WriteJsonAsync(new { Ok = left == 0, Findings = findings });
        }
        else
        {
            findings.ForEach(Print);
            Terminal.Line(left == 0 ? "The store is sound." : $"The store has {StatusWords.Counted(left, "problem")}.");
        }

        return left == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    private static Finding MendManifest(Store store, DamagedFileException damage, RepairLevel repair)
    {
        if (repair == RepairLevel.None)
        {
            return new(damage.Path, damage.Reason, "Run `bptf verify --repair`.");
        }

        store.RewriteManifest();
        return new(damage.Path, damage.Reason, "It was written again.", Repaired: true);
    }

    private static void Print(Finding finding)
    {
        var state = finding.Repaired ? "repaired" : "problem";
        Terminal.Line($"{state}: {finding.File}: {finding.Problem.TrimEnd('.')}. {finding.Remedy}");
    }
}
