using System.Numerics;
using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Step 4 for one part of the samples: each draws its cluster with the probabilities of (9), and the moments follow those that moved.
/// </summary>
internal static class GaussianAllocation<TDouble, TSingle, TGroup, TMemory>
    where TDouble : struct, ILane<TDouble>
    where TSingle : struct, ISingleLane<TSingle>
    where TGroup : struct, IGroup
    where TMemory : struct, IMemory<TMemory>
{
    private const int Purpose = 0;

    /// <summary>How many samples a worker looks at between two scans: the bits of a mask.</summary>
    private const int MaskBits = 32;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in GaussianLayout at, int part, TGroup group, in Replica<TMemory> replica, TMemory coefficients)
    {
        var scratch = replica.State.From(at.FirstPart + (part * at.PartLength));
        for (var i = replica.Team.First<TDouble>(); i < at.Coefficients; i += replica.Team.Stride<TDouble>())
        {
            TDouble.Store(0.0, ref scratch[i]);
        }

        var followsMoves = !GaussianFewMoments<TDouble, TMemory>.Suits(at);
        var afresh = followsMoves && GaussianMoments<TDouble, TMemory>.IsAfresh(at, replica);
        var start = part * at.TilesPerPart * Tile;
        var end = Math.Min(start + (at.TilesPerPart * Tile), at.Samples);
        for (var first = start; first < end; first += at.Block)
        {
            var block = new GaussianBlock<TMemory>(replica.Shared, at.Block, first, Math.Min(at.Block, end - first));
            var labels = replica.State.From(at.Labels + first);
            DrawUniforms(block, replica);
            group.Barrier();
            if (replica.State[at.HasParameters] != 0)
            {
                Screen(at, block, replica, coefficients, scratch.From(at.Costs));
            }
            else
            {
                Overrule(block, group, labels);
            }

            group.Barrier();
            if (at.Held != 0)
            {
                Overrule(block, group, replica.Data.From(at.Held + first));
            }

            var moved = List(block, group, labels, afresh, out var undecided);
            group.Barrier();
            if (undecided > 0)
            {
                GaussianExactChoice<TDouble, TMemory>.Run(at, block, undecided, group, replica, scratch.From(at.SlotSpace));
            }

            Relabel(block, group, labels, moved);
            group.Barrier();
            GaussianMoments<TDouble, TMemory>.FollowMoves(at, block, followsMoves ? moved : 0, afresh, replica, scratch);
            group.Barrier();
        }

        if (!followsMoves)
        {
            GaussianFewMoments<TDouble, TMemory>.Sum(at, start, end, replica, scratch);
        }
    }

    /// <summary>Each 64 random bits become two floats, so one block of the generator serves four samples.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void DrawUniforms(in GaussianBlock<TMemory> block, in Replica<TMemory> replica)
    {
        TDouble fractions = TDouble.Bits(0x007F_FFFF_007F_FFFF), ones = TDouble.Bits(0x3F80_0000_3F80_0000);
        for (var unit = replica.Team.First<TDouble>(); (unit & -Quarter) * 4 < block.Count; unit += replica.Team.Stride<TDouble>())
        {
            replica.Random.Block(Purpose, TDouble.Sequence((block.First >> 2) + unit), 0, out var first, out var second);
            var pairs = block.Uniforms.From(unit + (unit & -Quarter));
            TDouble.Store(TDouble.XorBits(TDouble.AndBits(first, fractions), ones), ref pairs[0]);
            TDouble.Store(TDouble.XorBits(TDouble.AndBits(second, fractions), ones), ref pairs[Quarter]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Screen(
        in GaussianLayout at, in GaussianBlock<TMemory> block, in Replica<TMemory> replica, TMemory words, TMemory costs)
    {
        var width = SingleLane.Width<TSingle>();
        var own = costs.FromWords(replica.Team.Rank);
        var notes = replica.State.From(at.Margins);
        var hasMargins = width > 1 && at.Margins != 0;
        var isNoting = hasMargins && GaussianMargins.AreBeingNoted(notes);
        for (var unit = replica.Team.Rank * width; (unit & -Quarter) * 4 < block.Count; unit += replica.Team.Size * width)
        {
            var tileStart = (unit & -Quarter) * 4;
            var lane = unit & (Quarter - 1);
            var tile = replica.Table.FromWords(((block.First + tileStart) * (at.Dimension + 1)) + lane);
            var leads = GaussianMargins.Leads(at, notes, block.First + tileStart, lane);
            var uniforms = block.Uniforms.FromWords(tileStart + lane);
            var chosen = block.Chosen.FromWords(tileStart + lane);
            if (hasMargins && !isNoting && GaussianMargins.Choose<TSingle, TMemory>(at, notes, words, tile, leads, uniforms, chosen))
            {
                continue;
            }

            GaussianScreen<TSingle, TMemory>.WriteCosts(at, words, tile, own);
            if (isNoting)
            {
                GaussianMargins.Note<TSingle, TMemory>(at, words, tile, own, leads);
            }

            var ahead = replica.Table.FromWords((block.First + tileStart + Tile + (4 * lane)) * (at.Dimension + 1));
            GaussianScreen<TSingle, TMemory>.Choose(at, words, tile, ahead, own, uniforms, chosen);
        }
    }

    /// <summary>Takes the labels that are not negative as the samples' choices.</summary>
    [MethodImpl(Inline)]
    private static void Overrule(in GaussianBlock<TMemory> block, TGroup group, TMemory labels)
    {
        for (var i = group.Rank; i < block.Count; i += group.Size)
        {
            if (labels[i] >= 0)
            {
                block.Chosen.Single(i) = (float)labels[i];
            }
        }
    }

    /// <summary>Lists the samples whose choice is not their label, or all of them, and apart from that those that are undecided.</summary>
    /// <returns>How many may have moved.</returns>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static int List(in GaussianBlock<TMemory> block, TGroup group, TMemory labels, bool all, out int undecided)
    {
        var width = SingleLane.Width<TSingle>();
        TSingle unlisted = all ? -1f : 0f;
        int moved = 0, waiting = 0;
        for (var first = 0; first < block.Count; first += MaskBits * group.Size)
        {
            int movedMask = 0, undecidedMask = 0;
            var end = Math.Min(first + (MaskBits * group.Size), block.Count);
            for (int i = first + (group.Rank * width), bit = 0; i < end; i += group.Size * width, bit += width)
            {
                var chosen = TSingle.Load(block.Chosen, i);
                var isSample = TSingle.LessMask(TSingle.Sequence(i), end);
                movedMask |= (isSample & TSingle.LessMask(unlisted, TSingle.Abs(chosen - TSingle.LoadDoubles(ref labels[i])))) << bit;
                undecidedMask |= (isSample & TSingle.LessMask(chosen, 0f)) << bit;
            }

            moved = Append(block.Moved, moved, group, movedMask, first);
            waiting = Append(block.Undecided, waiting, group, undecidedMask, first);
        }

        undecided = waiting;
        return moved;
    }

    /// <summary>Adds to a list the places that each worker has marked, in the order of the workers, and returns its new length.</summary>
    [MethodImpl(Inline)]
    private static int Append(TMemory list, int length, TGroup group, int mask, int first)
    {
        var next = length + group.SumBefore(BitOperations.PopCount((uint)mask), out var added);
        for (; mask != 0; mask &= mask - 1)
        {
            list.Integer(next++) = first + group.Rank + (BitOperations.TrailingZeroCount(mask) * group.Size);
        }

        return length + added;
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Relabel(in GaussianBlock<TMemory> block, TGroup group, TMemory labels, int moved)
    {
        TMemory places = block.Moved, choices = block.Chosen, moves = block.Moves;
        for (var m = group.Rank; m < moved; m += group.Size)
        {
            var i = places.Integer(m);
            double chosen = choices.Single(i);

            // Adding 2^52 leaves a whole number in the low bits, where a cast would spend several instructions on saturation.
            moves.Integer(m) = (int)BitConverter.DoubleToInt64Bits((256 * labels[i]) + chosen + 4503599627370496.0);
            labels[i] = chosen;
        }
    }
}
