using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Bptf.Tests.Support;

internal static class Wait
{
    /// <summary>
    /// Polls for what another process or thread is to bring about. The deadline only ends a test that hangs.
    /// </summary>
    public static async Task UntilAsync(Func<bool> holds, [CallerArgumentExpression(nameof(holds))] string what = "")
    {
        for (var watch = Stopwatch.StartNew(); !holds(); await Task.Delay(100))
        {
            Assert.True(watch.Elapsed < TimeSpan.FromSeconds(90), $"This never came true: {what}");
        }
    }
}
