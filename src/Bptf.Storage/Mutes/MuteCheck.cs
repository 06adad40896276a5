using Bptf.Shared.Errors;
using Bptf.Storage.Status;

namespace Bptf.Storage.Mutes;

/// <summary>The part of <c>bptf verify</c> that reads the mutes. They cannot be rebuilt.</summary>
public static class MuteCheck
{
    public static IReadOnlyList<Finding> Run(Store store, RepairLevel repair)
    {
        var file = new MuteFile(store);
        try
        {
            file.Read();
            return [];
        }
        catch (DamagedFileException damage) when (repair == RepairLevel.AcceptLoss)
        {
            store.SetAside(file.Path);
            store.Disk.Delete(file.Path);
            var done = "It was moved to the quarantine. Set the mutes again with `bptf mute`.";
            return [new Finding(file.Path, damage.Reason, done, Repaired: true)];
        }
        catch (DamagedFileException damage)
        {
            var remedy = "Nothing is muted meanwhile. Restore the file, or run `bptf verify --repair --accept-loss`.";
            return [new Finding(file.Path, damage.Reason, remedy)];
        }
    }
}
