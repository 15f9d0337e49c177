using Skerry.Compute;
using Skerry.Kernels;
using Skerry.Preparing;

namespace Skerry.Pipeline;

/// <summary>Exact and binned ranks of a few whole numbers, with ties and a gap.</summary>
internal sealed class RankCheck : IKernelCheck
{
    public string Name => "table ranks";

    public double Tolerance => SelfTest.SingleTolerance;

    public double[] Run(Backend backend)
    {
        const int Samples = 21;
        const int Variables = 3;
        var cells = Array.ConvertAll(Indexes.UpTo(Samples * Variables), at => at == 7 ? float.NaN : at * at % 11);
        using var table = new DeviceTable(new SingleCells(cells, Samples, Variables, byVariable: true), backend);
        var members = Indexes.ByLabel(Array.ConvertAll(Indexes.UpTo(Samples), i => i * i % 3), 2);
        var exact = AreaUnderCurve.Compute(table, CellTransform.None, Indexes.UpTo(Variables), members, [1, 1], bins: 0);
        var binned = AreaUnderCurve.Compute(table, CellTransform.None, Indexes.UpTo(Variables), members, [1, 2], bins: 128);
        return [.. exact.Concat(binned).SelectMany(areas => areas)];
    }
}
