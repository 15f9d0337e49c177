namespace Skerry.Tests.Docs;

/// <summary>The C# of the manual, word for word.</summary>
internal static class LibraryExamples
{
    public static BclustResult ClusterAMatrix()
    {
        double[,] values = { { 1.0, 2.1 }, { 1.2, 1.9 }, { 0.9, double.NaN }, { 8.1, 9.0 }, { 7.9, 9.2 }, { 8.0, 8.8 } };
        var result = Bclust.Fit(new Table(values), new BclustOptions { Clusters = 2 });
        Console.WriteLine(string.Join(" ", result.Assignments));
        return result;
    }

    public static Prediction ReadFitPredictAndStore(string dataPath, string folder)
    {
        var table = TableReader.Read(dataPath);
        var options = new GaussianOptions { Clusters = new ClusterRange(2, 4), Deviant = DeviantCluster.No, Seed = 7 };
        var progress = new Progress<FitProgress>(at => Console.Error.Write($"\r{at.Stage} {at.Fraction:P0}"));
        var mixture = Gaussian.Fit(table, options, progress, CancellationToken.None);
        Console.WriteLine($"{mixture.Clusters} clusters. {mixture.Verdict}");

        RunFolder.Save(folder, mixture);
        HtmlReport.Write(folder);
        var placed = RunFolder.LoadModel(folder).Predict(table);
        Console.WriteLine(placed.Probabilities(0)[placed.Assignments[0] - 1]);
        return placed;
    }
}
