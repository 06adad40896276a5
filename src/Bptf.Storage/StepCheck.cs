using Bptf.Shared.Errors;
using Bptf.Shared.Time;
using Bptf.Storage.Status;

namespace Bptf.Storage;

/// <summary>Checks that each monitor's record of the steps it has examined can be read.</summary>
public static class StepCheck
{
    public static List<Finding> Run(Store store, RepairLevel repair)
    {
        var findings = new List<Finding>();
        foreach (var monitor in store.Monitors.Names())
        {
            var folder = Path.GetDirectoryName(store.Steps.PathOf(monitor, Days.Earliest))!;
            foreach (var file in store.Disk.List(folder))
            {
                try
                {
                    if (Days.TryParse(file.Name.Split('.')[0] + "-01", out var month))
                    {
                        store.Steps.ReadMonth(monitor, month);
                    }
                }
                catch (DamagedFileException damage)
                {
                    findings.Add(Mend(store, damage, repair));
                }
            }
        }

        return findings;
    }

    private static Finding Mend(Store store, DamagedFileException damage, RepairLevel repair)
    {
        if (repair != RepairLevel.AcceptLoss)
        {
            return new(damage.Path, damage.Reason, "Restore a backup, or run `bptf verify --repair --accept-loss`.");
        }

        store.SetAside(damage.Path);
        store.Disk.Delete(damage.Path);
        return new(damage.Path, damage.Reason, "That month's steps are gone from the history.", Repaired: true);
    }
}
