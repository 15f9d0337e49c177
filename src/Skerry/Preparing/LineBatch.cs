using Skerry.Kernels;
using Skerry.Kernels.Tables;

namespace Skerry.Preparing;

/// <summary>Lines that are on a back end together, and the launches that read them.</summary>
/// <param name="Backend">Where they are.</param>
/// <param name="Stored">Their cells.</param>
/// <param name="First">The first one's place among all the lines that were asked for.</param>
/// <param name="View">Which cells to read.</param>
/// <param name="Plan">The view's lists.</param>
/// <param name="SampleNumbers">The view's depths, centres and factors.</param>
internal sealed record LineBatch(Backend Backend, StoredLines Stored, int First, LineView View, int[] Plan, float[] SampleNumbers)
{
    /// <summary>A job of a few hundred thousand cells takes far longer than handing it out.</summary>
    private const int CellsPerJob = 1 << 17;

    /// <summary>Moments are read back in pieces of about this size, which stay in the cache while they are added up.</summary>
    private const int WordsPerRead = 1 << 18;

    private bool IsSparse => Stored.Positions is not null;

    /// <summary>Adds each line's moments over each group's positions, which lie between two of the ends.</summary>
    public void AddAlong(int[] ends, Moments[] groups)
    {
        var (cuts, owners) = Cut(ends, 0, View.Positions, TileWidth(lines: 1));
        var widest = SingleLane.Pad(cuts.Zip(cuts.Skip(1), (start, end) => end - start).DefaultIfEmpty().Max());
        var workers = Backend.GroupSize(widest / 4);
        var perJob = workers > 1 ? 1 : Math.Clamp(CellsPerJob / View.Positions, 1, 256);
        var jobs = (View.Lines + perJob - 1) / perJob;
        var pitch = SingleLane.Pad(View.Lines);
        using var output = Backend.AllocateWords((long)owners.Length * MomentPlane.Planes * pitch);
        if (IsSparse)
        {
            Launch(new AlongMoments<SparseLines>(workers, View, perJob, owners.Length, Plan.Length, widest), jobs, cuts, output);
        }
        else
        {
            Launch(new AlongMoments<DenseLines>(workers, View, perJob, owners.Length, Plan.Length, widest), jobs, cuts, output);
        }

        Collect(output, owners, groups, First, View.Lines);
    }

    /// <summary>Adds each position's moments over each group's lines, which lie between two of the ends.</summary>
    public void AddAcross(int[] ends, Moments[] groups)
    {
        var (cuts, owners) = Cut(ends, First, View.Lines, Math.Clamp(View.Lines / 64, 256, 4096));
        var width = TileWidth(AcrossMoments<DenseLines>.LinesAtOnce);
        var workers = Backend.GroupSize(width);
        var dense = new AcrossMoments<DenseLines>(workers, View, Plan.Length, width);
        using var output = Backend.AllocateWords((long)owners.Length * MomentPlane.Planes * SingleLane.Pad(View.Positions));
        if (IsSparse)
        {
            Launch(new AcrossMoments<SparseLines>(workers, View, Plan.Length, width), owners.Length * dense.Tiles, cuts, output);
        }
        else
        {
            Launch(dense, owners.Length * dense.Tiles, cuts, output);
        }

        Collect(output, owners, groups, 0, View.Positions);
    }

    /// <summary>Writes the lines as a panel's rows or, transposed, as its columns.</summary>
    public void CopyTo(Slab panel, int pitch, bool transposed)
    {
        var width = TileWidth(PanelCopy<DenseLines>.LinesAtOnce);
        var workers = Backend.GroupSize(width);
        var dense = new PanelCopy<DenseLines>(workers, View, width, transposed ? 1 : 0, pitch, First);
        if (IsSparse)
        {
            Launch(new PanelCopy<SparseLines>(workers, View, width, dense.Transposes, pitch, First), dense.Jobs, [], panel);
        }
        else
        {
            Launch(dense, dense.Jobs, [], panel);
        }
    }

    /// <summary>Cuts a range of slots into parts of at most so many, none of which has two groups in it.</summary>
    private static (int[] Cuts, int[] Owners) Cut(int[] ends, int first, int count, int longest)
    {
        List<int> cuts = [0];
        List<int> owners = [];
        for (var group = 0; group < ends.Length; group++)
        {
            var end = Math.Clamp(ends[group] - first, 0, count);
            while (cuts[^1] < end)
            {
                cuts.Add(Math.Min(end, cuts[^1] + longest));
                owners.Add(group);
            }
        }

        return ([.. cuts], [.. owners]);
    }

    private static void Collect(Slab output, int[] owners, Moments[] groups, int first, int items)
    {
        var pitch = SingleLane.Pad(items);
        var partWords = MomentPlane.Planes * pitch;
        var partsPerRead = Math.Max(1, WordsPerRead / Math.Max(1, partWords));
        var planes = GC.AllocateUninitializedArray<float>(Math.Min(partsPerRead, owners.Length) * partWords);
        for (var firstPart = 0; firstPart < owners.Length; firstPart += partsPerRead)
        {
            var parts = Math.Min(partsPerRead, owners.Length - firstPart);
            output.ReadAs(firstPart * (partWords / 2), planes.AsSpan(0, parts * partWords));
            for (var part = 0; part < parts; part++)
            {
                groups[owners[firstPart + part]].Add(planes.AsSpan(part * partWords), pitch, first, items);
            }
        }
    }

    /// <summary>A sparse line is searched for where each tile starts, so its tiles are as wide as they can be.</summary>
    private int TileWidth(int lines)
    {
        var room = (((2 * Backend.SharedLimit) - LineView.ReservedWords) / lines) - SingleLane.Widest;
        var wanted = IsSparse ? 1 << 15 : lines == 1 ? 4096 : 1024;
        return Math.Min(SingleLane.Pad(View.Positions), Math.Min(wanted, room & -SingleLane.Widest));
    }

    private void Launch<TKernel>(in TKernel kernel, int jobs, int[] cuts, Slab output)
        where TKernel : unmanaged, IGroupKernel
    {
        using var plan = Backend.Borrow<int>((int[])[.. Plan, .. cuts]);
        using var numbers = Backend.Borrow<float>(SampleNumbers);
        Backend.Launch(kernel, jobs, Stored.Values, Stored.Positions ?? plan, Stored.Starts ?? plan, plan, numbers, output);
    }
}
