using Bptf.Storage;

namespace Bptf.Tests.Support;

internal sealed class FailingDisk : Disk
{
    /// <summary>Decides from an operation's name and its path.</summary>
    public Func<string, string, bool> Fails { get; set; } = (_, _) => false;

    protected override void Before(string operation, string path)
    {
        if (Fails(operation, path))
        {
            throw new IOException($"No space left on device : '{path}'");
        }
    }
}
