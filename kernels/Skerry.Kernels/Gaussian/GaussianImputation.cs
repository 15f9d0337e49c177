namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Draws an incomplete sample's cluster with its missing cells integrated out, then the cells given the cluster. Drawing the cluster given
/// the last imputation would pin the sample where it is. With r = A x - A mu at zero in the gaps, M the gaps' columns of A, M'M = C C' and
/// h = C^-1 M'r, the distance that is left is |r|^2 - |h|^2, and the cells are C'^-1 (noise / sqrt(beta) - h).
/// </summary>
internal static class GaussianImputation<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    private const int Purpose = 1;

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Run(in GaussianLayout at, in Replica<TMemory> replica)
    {
        // A worker's space holds a score for each cluster, then r, then the rows of C with h in a last row.
        var data = replica.Data;
        var state = replica.State;
        var space = state.From(at.ImputerSpace + (replica.Team.Rank * at.ImputerLength));
        for (var gap = replica.Team.Rank; gap < at.Incomplete; gap += at.Imputers)
        {
            var gaps = data.From(at.Gaps + (gap * (2 + at.MostMissing)));
            var sample = (int)gaps[0];
            var missing = (int)gaps[1];
            var row = state.From(at.CompletedRows + (gap * at.RowLength));
            row[0] = 1;
            for (var a = 0; a < at.Dimension; a++)
            {
                row[a + 1] = data[at.TiledCell(sample, a)];
            }

            if (state[at.HasParameters] != 0)
            {
                for (var k = 0; k < at.Clusters; k += Lane.Width<T>())
                {
                    Score(at, state.From(k), row.From(1), gaps.From(2), missing, replica.Beta, space.From(k));
                }

                var random = replica.Random.Stream(Purpose, sample);
                var cluster = Choose(at.Clusters, space, random.Uniform());
                state[at.Labels + sample] = cluster;
                Fill(at, space.From(((1 + at.Dimension) * at.Pitch) + cluster),
                    row.From(1), gaps.From(2), missing, replica.Beta, ref random);
            }
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Score(in GaussianLayout at, TMemory state, TMemory x, TMemory gaps, int missing, double beta, TMemory space)
    {
        var factor = state.From(at.Factor);
        var residual = space.From(at.Pitch);
        var lower = residual.From(at.Dimension * at.Pitch);
        T distance = 0.0, logVolume = 0.0;
        for (var a = 0; a < at.Dimension; a++)
        {
            var r = -T.Load(ref state[at.Offsets + (a * at.Pitch)]);
            for (var b = 0; b <= a; b++)
            {
                r = T.Fma(T.Load(ref factor[at.At(a, b)]), x[b], r);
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
