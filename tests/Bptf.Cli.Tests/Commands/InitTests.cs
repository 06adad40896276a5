using Bptf.Cli.Commands;
using Bptf.Tests.Support;

namespace Bptf.Tests.Cli;

public sealed class InitTests
{
    [Fact]
    public async Task A_settings_file_that_cannot_be_finished_is_not_left_behind()
    {
        using var folder = new TempFolder();

        await Assert.ThrowsAsync<IOException>(
            () => InitCommand.CreateAsync(folder["bptf.json"], new FailingHalfway(), default));

        Assert.Empty(Directory.GetFiles(folder.Path));
    }

    private sealed class FailingHalfway : MemoryStream
    {
        public override async Task CopyToAsync(Stream destination, int bufferSize, CancellationToken cancellationToken)
        {
            await destination.WriteAsync("{ \"data\""u8.ToArray(), cancellationToken);
            throw new IOException("No space left on device");
        }
    }
}
