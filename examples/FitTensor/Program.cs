using Bptf.Model;

// Sender x receiver x time. Actor 0 deals with 1 at every step, and 2 with 0 only at the last.
var tensor = new CountTensor(
    dimensions: [3, 3, 4],
    coordinates: [0, 1, 0, 0, 1, 1, 0, 1, 2, 0, 1, 3, 2, 0, 3],
    counts: [20, 22, 19, 21, 40],
    ObservedCells.OffDiagonal);

var fit = BptfModel.Fit(tensor, new FitOptions { Components = 2, Restarts = 3 });
var factors = fit.Model.Estimate();
for (var k = 0; k < factors.Components; k++)
{
    Console.WriteLine($"Component {k} has a Gini of {Gini.Coefficient(factors.Modes[2].Column(k)):F2}");
}

Console.WriteLine($"The mean of cell (2, 0, 3) is {factors.Predict(2, 0, 3):F1}");

using var file = File.Create("model.bptf");
fit.Model.Save(file);
