using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Kernels.Algebra;

namespace Skerry.Factors;

/// <summary>A product as stored, added to by a transposed one, with more depth than a tile and rows that do not fill a block.</summary>
internal sealed class ProductCheck : IKernelCheck
{
    public string Name => "matrix products";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Rows = 7;
        const int Columns = SingleLane.Widest;
        const int Depth = 100;
        var pitch = SingleLane.Pad(Depth);
        using var numbers = backend.Borrow<float>(RandomizedPca.RandomStart(pitch * Columns));
        using var result = backend.AllocateWords(MatrixProduct.PadRows(Rows) * Columns);
        var narrow = new Placement(0, Columns);
        SubspaceIteration.Multiply<AsStored>(backend, Rows, Columns, Depth, (numbers, new(0, pitch)), (numbers, narrow), (result, narrow));
        SubspaceIteration.Multiply<Transposed>(
            backend, Rows, Columns, 9, (numbers, narrow), (numbers, narrow), (result, narrow), adds: true);
        using var weights = backend.Borrow<float>(RandomizedPca.RandomStart(Rows));
        backend.Launch(new RowWeighting(backend.GroupSize(Columns), Rows, Columns, 1, new Placement(0, Rows)), 1, result, weights);
        using var places = backend.AllocateWords(2 * Rows);
        backend.Launch(
            new RowArgMax(backend.GroupSize(2 * Rows), Rows, Columns, Runs: 2, Length: 5, new(0, Rows)), 1, result, numbers, places);
        return [.. result.ToArray<float>((Rows + 1) * Columns), .. places.ToArray<int>(2 * Rows)];
    }
}

/// <summary>Two matrices, with a row of weight 0 and a column of zeros.</summary>
internal sealed class OrthonormalizationCheck : IKernelCheck
{
    public string Name => "orthonormal bases";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Rows = 40;
        const int Columns = 4;
        const int Pitch = 2 * Columns;
        float[] cells = [.. RandomizedPca.RandomStart(Rows * Pitch).Select((cell, at) => at % Pitch == 2 ? 0 : cell)];
        using var matrices = backend.AllocateWords(cells.Length);
        matrices.WriteAs<float>(0, cells);
        using var transposes = backend.AllocateWords(Orthonormalization.PaddedRows(Rows) * Pitch);
        using var weights = backend.Borrow<float>(Array.ConvertAll(Indexes.UpTo(2 * Rows), at => at == 3 ? 0f : 1f));
        backend.Launch(new Orthonormalization(backend.GroupSize(Rows), Rows, Columns, Pitch), 2, matrices, transposes, weights);
        return [.. matrices.ToArray<float>(cells.Length)];
    }
}

/// <summary>Three groups so far apart that every back end must end at them, by whatever path its rounding takes.</summary>
internal sealed class SearchCheck : IKernelCheck
{
    public string Name => "search for partitions";

    public double Tolerance => 10 * SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Samples = 12;
        const int Dimension = 2;
        double[] points =
            [.. RandomizedPca.RandomStart(Samples * Dimension).Select((noise, at) => noise + (at / 2 % 3 == at % 2 ? 9.0 : 0))];
        var request =
            new PartitionRequest(new SearchProblem(points, Dimension, priorWeight: 4, sphereVariance: 1), Clusters: 3) { Effort = 0.05 };
        var found = PartitionFinder.Find(backend, [request], seed: 1)[0];

        // The first three samples are one of each group, which numbers the clusters alike on every back end.
        var constants = found.Labels[..request.Clusters].Select(label => found.Rule.Constants[label]);
        return [found.Score, .. constants, .. found.Labels.Select(label => Array.IndexOf(found.Labels, label))];
    }
}
