namespace Skerry.Kernels.BClass;

/// <summary>
/// Draws every sample's group from its full conditional, P(J_i = j) proportional to w_j f(x_i | theta_j)^beta. The log likelihoods are a
/// product of the statistics and the coefficients, taken in registers two lanes of samples by four groups at a time.
/// </summary>
internal static class BClassAllocation
{
    /// <summary>The distance between the two lanes of samples that a worker takes together.</summary>
    private const int Half = BClassLayout.Tile / 2;

    /// <summary>Adds up the terms that are the same for all samples, into shared memory.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Prepare<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var team = replica.Team;

        // Groups are scored four at a time.
        var end = ((int)mixture[BClassLayout.Top] + 3) & -4;
        for (var j = team.First<T>(); j < end; j += team.Stride<T>())
        {
            T sum = 0.0;
            for (var row = at.NullRow + 1; row < at.Rows; row++)
            {
                sum += T.Load(ref mixture[at.Coefficients + (row * at.Stride) + j]);
            }

            var logWeight = T.Load(ref mixture[at.LogWeights + j]);
            if (round > 0)
            {
                logWeight = T.IfLess(T.Sequence(j), 2.0, LaneMath.Log(T.Load(ref mixture[at.Sums + j])), LaneMath.LogZero);
            }

            T.Store(T.Fma(at.Beta(replica), sum, logWeight), ref replica.Shared[j]);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory mixture, int round, int part)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        if (replica.State[BClassLayout.Started] == 0)
        {
            return;
        }

        var team = replica.Team;
        var top = (int)mixture[BClassLayout.Top];
        var span = Lane.Pad(at.Workers);
        var scores = replica.State.From(at.Scores + (2 * part * at.Stride * span) + team.First<T>());
        var end = at.EndOf(part);
        for (var item = (part * at.PartLength / 2) + team.First<T>(); item + (item & -Half) < end; item += team.Stride<T>())
        {
            var sample = item + (item & -Half);
            if (at.Lookups > 0)
            {
                LookUp<T, TMemory>(at, replica.Data, mixture.From(at.Coefficients), scores, sample, top);
            }

            Score<T, TMemory>(at, replica, mixture.From(at.Coefficients), scores, sample, top);
            if (round == 0)
            {
                Choose<T, TMemory>(at, replica, scores, sample, top);
            }
            else
            {
                for (var lane = 0; lane < 2; lane++)
                {
                    var logOdds = T.Load(ref scores[(2 + lane) * span]) - T.Load(ref scores[lane * span]);
                    BClassSplitMerge.ChooseHalf(at, replica, logOdds, sample + (lane * Half), round);
                }
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score<T, TMemory>(
        in BClassLayout at, in Replica<TMemory> replica, TMemory coefficients, TMemory scores, int sample, int top)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var stride = at.Stride;
        var span = Lane.Pad(at.Workers);
        var rows = at.DenseRows;
        var tile = replica.Data.From(at.TileOf(sample));
        var offsets = replica.Shared;
        T beta = at.Beta(replica);
        for (var j = 0; j < top; j += 4)
        {
            T a0 = 0.0, a1 = 0.0, a2 = 0.0, a3 = 0.0, b0 = 0.0, b1 = 0.0, b2 = 0.0, b3 = 0.0;
            var x = tile;
            var c = coefficients.From(j);
            var own = scores.From(2 * j * span);
            if (at.Lookups > 0)
            {
                a0 = T.Load(ref own[0]);
                b0 = T.Load(ref own[span]);
                a1 = T.Load(ref own[2 * span]);
                b1 = T.Load(ref own[3 * span]);
                a2 = T.Load(ref own[4 * span]);
                b2 = T.Load(ref own[5 * span]);
                a3 = T.Load(ref own[6 * span]);
                b3 = T.Load(ref own[7 * span]);
            }

            for (var row = 1; row < rows; row++)
            {
                x = x.From(BClassLayout.Tile);
                c = c.From(stride);
                var a = T.Load(ref x[0]);
                var b = T.Load(ref x[Half]);
                T c0 = c[0];
                T c1 = c[1];
                T c2 = c[2];
                T c3 = c[3];
                a0 = T.Fma(a, c0, a0);
                b0 = T.Fma(b, c0, b0);
                a1 = T.Fma(a, c1, a1);
                b1 = T.Fma(b, c1, b1);
                a2 = T.Fma(a, c2, a2);
                b2 = T.Fma(b, c2, b2);
                a3 = T.Fma(a, c3, a3);
                b3 = T.Fma(b, c3, b3);
            }

            Put(a0, b0, beta, offsets[j], own, span);
            Put(a1, b1, beta, offsets[j + 1], own.From(2 * span), span);
            Put(a2, b2, beta, offsets[j + 2], own.From(4 * span), span);
            Put(a3, b3, beta, offsets[j + 3], own.From(6 * span), span);
        }
    }

    [MethodImpl(Inline)]
    private static void Put<T, TMemory>(T first, T second, T beta, double offset, TMemory scores, int span)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(T.Fma(first, beta, offset), ref scores[0]);
        T.Store(T.Fma(second, beta, offset), ref scores[span]);
    }

    /// <summary>Starts the scores from the levels of the columns whose indicators would cost more than a look-up.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void LookUp<T, TMemory>(in BClassLayout at, TMemory data, TMemory coefficients, TMemory scores, int sample, int top)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var span = Lane.Pad(at.Workers);
        var lookups = at.Lookups;
        var stride = at.Stride;
        for (var lane = 0; lane < 2; lane++)
        {
            for (var s = 0; s < Lane.Width<T>(); s++)
            {
                var levels = data.From(at.Levels + ((sample + (lane * Half) + s) * lookups));
                var score = scores.From((lane * span) + s);
                var first = coefficients.From((int)levels[0] * stride);
                for (var j = 0; j < top; j += 4, score = score.From(8 * span))
                {
                    var c = first.From(j);
                    var c0 = c[0];
                    var c1 = c[1];
                    var c2 = c[2];
                    var c3 = c[3];
                    for (var column = 1; column < lookups; column++)
                    {
                        c = coefficients.From(((int)levels[column] * stride) + j);
                        c0 = c0 + c[0];
                        c1 = c1 + c[1];
                        c2 = c2 + c[2];
                        c3 = c3 + c[3];
                    }

                    score[0] = c0;
                    score[2 * span] = c1;
                    score[4 * span] = c2;
                    score[6 * span] = c3;
                }
            }
        }
    }

    /// <summary>A sample's group is the number of running totals that its uniform exceeds, which needs no branch.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Choose<T, TMemory>(in BClassLayout at, in Replica<TMemory> replica, TMemory scores, int sample, int top)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        var span = Lane.Pad(at.Workers);
        var end = 2 * top * span;
        replica.Random.CoarseUniforms(
            BClassSweep.AllocationPurpose, T.Sequence(sample), out var firstUniform, out var secondUniform, out _, out _);
        T firstBest = LaneMath.LogZero;
        T secondBest = LaneMath.LogZero;
        T firstTotal = 0.0;
        T secondTotal = 0.0;
        T first = 0.0;
        T second = 0.0;
        for (var j = 0; j < end; j += 2 * span)
        {
            firstBest = T.Max(firstBest, T.Load(ref scores[j]));
            secondBest = T.Max(secondBest, T.Load(ref scores[j + span]));
        }

        for (var j = 0; j < end; j += 2 * span)
        {
            firstTotal = CoarseMath.AddExp(firstTotal, T.Load(ref scores[j]) - firstBest);
            secondTotal = CoarseMath.AddExp(secondTotal, T.Load(ref scores[j + span]) - secondBest);
            T.Store(firstTotal, ref scores[j]);
            T.Store(secondTotal, ref scores[j + span]);
        }

        var firstTarget = firstUniform * firstTotal;
        var secondTarget = secondUniform * secondTotal;
        for (var j = 0; j < end; j += 2 * span)
        {
            first = T.IfLess(T.Load(ref scores[j]), firstTarget, first + 1.0, first);
            second = T.IfLess(T.Load(ref scores[j + span]), secondTarget, second + 1.0, second);
        }

        Keep(at, replica.State, sample, first, firstBest, firstTotal);
        Keep(at, replica.State, sample + Half, second, secondBest, secondTotal);
    }

    [MethodImpl(Inline)]
    private static void Keep<T, TMemory>(in BClassLayout at, TMemory state, int sample, T label, T best, T total)
        where T : struct, ILane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        T.Store(T.IfLess(T.Sequence(sample), (double)at.Samples, label, 0.0), ref state[at.Labels + sample]);
        T.Store(best + LaneMath.Log(total), ref state[at.LogTerms + sample]);
    }
}
