namespace Skerry.Kernels.Gaussian;

/// <summary>Step 4 in double precision, for the few samples that the screen left undecided and for those with missing cells.</summary>
/// <remarks>
/// An incomplete sample draws its cluster with its missing cells integrated out, then the cells given the cluster. Drawing the cluster
/// given the last imputation would pin the sample where it is. With r = A x - A mu at zero in the gaps, M the gaps' columns of A,
/// M'M = C C' and h = C^-1 M'r, the distance that is left is |r|^2 - |h|^2, and the cells are C'^-1 (noise / sqrt(beta) - h).
/// </remarks>
internal static class GaussianExactChoice<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int Purpose = 1;

    /// <summary>
    /// Each slot takes a sample, with a worker for each cluster. Its space holds a score for each cluster, then r, then the rows of C with
    /// h in a last row.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run<TGroup>(
        in GaussianLayout at, in GaussianBlock<TMemory> block, int undecided, TGroup group, in Replica<TMemory> replica, TMemory slots)
        where TGroup : struct, IGroup
    {
        var share = new ClusterShare(group.Rank, group.Size, at.Clusters, Lane.Width<T>());
        var slot = share.FirstRow;
        var space = slots.From(slot * at.SlotLength);
        for (var first = 0; first < undecided; first += at.Slots)
        {
            var isBusy = slot < at.Slots && first + slot < undecided;
            var place = block.Undecided.Integer(isBusy ? first + slot : 0);
            var sample = block.First + place;
            var record = at.Table.Incomplete > 0 ? (int)replica.Table[at.Table.GapRecords + sample] : 0;
            var gaps = replica.Table.From(at.Table.Gaps + (record * (1 + at.Table.MostMissing)));
            var row = replica.Table.From(at.Table.Rows + (sample * at.RowLength));
            var missing = (int)gaps[0];
            for (var k = share.FirstCluster; isBusy && k < at.Clusters; k += share.ClusterStep)
            {
                Score(at, replica.State.From(k), row.From(1), gaps.From(1), missing, replica.Beta, space.From(k));
            }

            group.Barrier();
            if (isBusy && share.FirstCluster == 0)
            {
                // The screen saw the uniform's first 23 bits, and the stream supplies the rest.
                var random = replica.Random.Stream(Purpose, sample);
                var uniform = (block.Uniforms.Single(place) - 1f) + (GaussianBlock<TMemory>.UniformCell * random.Uniform());
                var cluster = Choose(at.Clusters, space, uniform);
                block.Chosen.Single(place) = cluster;
                if (missing > 0)
                {
                    var completed = replica.State.From(at.CompletedRows + (record * at.RowLength));
                    for (var a = 0; a <= at.Dimension; a++)
                    {
                        completed[a] = row[a];
                    }

                    Fill(at, space.From(at.VectorLength + cluster), completed.From(1), gaps.From(1), missing, replica.Beta, ref random);
                }
            }

            group.Barrier();
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score(in GaussianLayout at, TMemory state, TMemory x, TMemory gaps, int missing, double beta, TMemory space)
    {
        var factor = state.From(at.Factor);
        var residual = space.From(at.Pitch);
        var lower = residual.From(at.Dimension * at.Pitch);
        T distance = 0.0, logVolume = 0.0;
        var step = 2 * at.Pitch;
        for (var a = 0; a < at.Dimension; a++)
        {
            var r = -T.Load(ref state[at.Offsets + (a * at.Pitch)]);
            var entry = factor.From(at.At(a, 0));
            for (var b = 0; b <= a; b++, entry = entry.From(step))
            {
                r = T.Fma(T.Load(ref entry[0]), x[b], r);
            }

            T.Store(r, ref residual[a * at.Pitch]);
            distance = T.Fma(r, r, distance);
        }

        // Cholesky's method on M'M with M'r as one more row, which comes out as h.
        for (var i = 0; i <= missing; i++)
        {
            for (var j = 0; j <= i && j < missing; j++)
            {
                T rest = 0.0;
                var own = (int)gaps[i < missing ? i : j];
                var other = (int)gaps[j];
                for (var a = own; a < at.Dimension; a++)
                {
                    var left = i < missing ? T.Load(ref factor[at.At(a, own)]) : T.Load(ref residual[a * at.Pitch]);
                    rest = T.Fma(left, T.Load(ref factor[at.At(a, other)]), rest);
                }

                for (var c = 0; c < j; c++)
                {
                    rest = T.Fma(
                        -T.Load(ref lower[((i * missing) + c) * at.Pitch]), T.Load(ref lower[((j * missing) + c) * at.Pitch]), rest);
                }

                var value = j < i ? rest / T.Load(ref lower[((j * missing) + j) * at.Pitch]) : T.Sqrt(T.Max(rest, 1e-100));
                T.Store(value, ref lower[((i * missing) + j) * at.Pitch]);
                logVolume = j == i ? logVolume + LaneMath.Log(value) : logVolume;
                distance = i == missing ? T.Fma(-value, value, distance) : distance;
            }
        }

        var logDensity = T.Fma(-0.5, distance, T.Load(ref state[at.LogDeterminants]));
        T.Store(T.Fma(beta, logDensity, T.Load(ref state[at.LogWeights]) - logVolume), ref space[0]);
    }

    [MethodImpl(Hot)]
    private static int Choose(int clusters, TMemory scores, double uniform)
    {
        var largest = scores[0];
        double sum = 0;
        for (var k = 1; k < clusters; k++)
        {
            largest = scores[k] < largest ? largest : scores[k];
        }

        for (var k = 0; k < clusters; k++)
        {
            scores[k] = sum += LaneMath.Exp(scores[k] - largest);
        }

        var chosen = 0;
        while (chosen < clusters - 1 && scores[chosen] < uniform * sum)
        {
            chosen++;
        }

        return chosen;
    }

    [MethodImpl(Hot)]
    private static void Fill(
        in GaussianLayout at, TMemory lower, TMemory x, TMemory gaps, int missing, double beta, ref RandomStream random)
    {
        for (var j = missing - 1; j >= 0; j--)
        {
            var rest = (random.Normal() / Math.Sqrt(beta)) - lower[((missing * missing) + j) * at.Pitch];
            for (var i = j + 1; i < missing; i++)
            {
                rest -= lower[((i * missing) + j) * at.Pitch] * x[(int)gaps[i]];
            }

            x[(int)gaps[j]] = rest / lower[((j * missing) + j) * at.Pitch];
        }
    }
}
