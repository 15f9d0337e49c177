using Skerry.Kernels;
using Skerry.Kernels.Bclust;

namespace Skerry.Models.Bclust;

/// <summary>The buffers of a <see cref="ClusterStore"/>.</summary>
/// <param name="Doubles">The slots.</param>
/// <param name="Floats">Their copy for the screen.</param>
/// <param name="Pairs">A <see cref="PairList"/>.</param>
/// <param name="Scores">Each tile's part of those pairs' scores.</param>
/// <param name="Changes">A <see cref="ChangeList"/>.</param>
/// <param name="Results">Each tile's <see cref="UpdateResult"/>.</param>
internal sealed record StoreBuffers(Slab Doubles, Slab Floats, Slab Pairs, Slab Scores, Slab Changes, Slab Results);

/// <summary>Launches the kernels of one kind of slab on whatever lists the buffers hold. Only those that run are ever compiled.</summary>
internal abstract class SlabKernels
{
    /// <summary>On a device a worker takes at least this many variables of a pair, enough to outweigh its part in their sum.</summary>
    private const int VariablesPerWorker = 7;

    public static SlabKernels For(Backend backend, SpikeAndSlab model, ScreenError error, Tiling tiling, StoreBuffers buffers)
    {
        return model.IsGaussian ? With(model.Gaussian) : With(model.Laplace);

        SlabKernels With<TEffects>(TEffects effects)
            where TEffects : unmanaged, IEffects => tiling.Rows > Tiling.Pooling
            ? Of(new PooledSlab<TEffects>(effects, model.ReplicateVariance, model.IndividualVariance))
            : Of(effects);

        SlabKernels Of<TSlab>(TSlab slab)
            where TSlab : unmanaged, ISlabRatio => new Typed<TSlab>(backend, slab, model.Selection, error, tiling, buffers);
    }

    public abstract void Update(RangeSets ranges);

    public abstract void Score(int runs, bool precise);

    private sealed class Typed<TSlab>(
        Backend backend, TSlab slab, Selection selection, ScreenError error, Tiling tiling, StoreBuffers buffers) : SlabKernels
        where TSlab : unmanaged, ISlabRatio
    {
        private readonly PairScore<TSlab> score = new(slab, selection, tiling);
        private readonly int pairWorkers = backend.GroupSize((tiling.Width / VariablesPerWorker / 2) + 1);

        public override void Update(RangeSets ranges)
        {
            var kernel = new UpdateKernel<TSlab>(slab, selection, error, tiling, ranges, backend.GroupSize(tiling.Width));
            backend.Launch(kernel, tiling.Tiles, buffers.Changes, buffers.Doubles, buffers.Floats, buffers.Results);
        }

        public override void Score(int runs, bool precise)
        {
            var list = new PairList(runs, pairWorkers);
            if (precise)
            {
                backend.Launch(new ConfirmKernel<TSlab>(score, list), tiling.Tiles * runs, buffers.Pairs, buffers.Doubles, buffers.Scores);
            }
            else
            {
                backend.Launch(new ScreenKernel<TSlab>(score, list), tiling.Tiles * runs, buffers.Pairs, buffers.Floats, buffers.Scores);
            }
        }
    }
}
