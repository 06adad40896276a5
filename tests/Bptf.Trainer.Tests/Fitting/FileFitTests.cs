using Bptf.Tests.Support;
using Bptf.Trainer.Fitting.SingleFiles;

namespace Bptf.Tests.Trainer;

public sealed class FileFitTests
{
    [Fact]
    public async Task Labels_stay_text_in_the_factors_and_modes_stay_in_their_folder()
    {
        using var folder = new TempFolder();
        var fileFit = FileFit.OfLabels("a.csv", ["../up", "t"], [["=1+1"], ["1"]], [0, 0], [50], isDyadic: false);

        await fileFit.FitAsync(new() { Components = 1 }, folder["out"], _ => { }, default);

        Assert.StartsWith("'=1+1,", File.ReadAllLines(folder["out/___up.csv"])[1]);
    }
}
