using static Skerry.Kernels.Gaussian.GaussianTableLayout;

namespace Skerry.Kernels.Gaussian;

/// <summary>
/// Spares the CPU the costs of samples that cannot move. Now and then a sweep notes its linear coefficients, and each sample's cheapest
/// cluster with its lead over the next. Later coefficients differ little, which bounds how far a lead can have shrunk; if it is still so
/// large that the sample's uniform must fall in that cluster, the choice is known.
/// </summary>
/// <remarks>
/// The notes outlive a sweep, but they only ever give the choice that the screen would, so a run may resume without them. Their words are
/// a header, the coefficients, and then for each tile its samples' leads and their cheapest clusters.
/// </remarks>
internal static class GaussianMargins
{
    private const int HasNotes = 0, IsNoting = 1, FixedDrift = 2, DriftPerLength = 3, Header = 16;
    private const int NoteEvery = 32;

    /// <summary>In doubles.</summary>
    public static long Length(in GaussianLayout at) => (FirstLead(at) / 2) + ((long)at.Table.Tiles * Tile);

    /// <summary>Starts new notes, or measures how far the coefficients have drifted from those noted.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Prepare<TMemory>(in GaussianLayout at, in Replica<TMemory> replica, TMemory words)
        where TMemory : struct, IMemory<TMemory>
    {
        var notes = replica.State.From(at.Margins);

        // The first sweep's parameters may have come from a few of the samples, so the second notes again.
        var isNoting = notes.Single(HasNotes) == 0 || replica.State[at.HasMoments] == 0 || (replica.Sweep & (NoteEvery - 1)) == 1;
        for (var word = 0; isNoting && word < GaussianCoefficients.FirstForm(at); word++)
        {
            notes.Single(Header + word) = words.Single(word);
        }

        double fixedDrift = 0, slopeSquares = 0;
        for (var k = 0; k < at.Clusters; k++)
        {
            var word = GaussianCoefficients.Linear(at, k);
            var constant = Math.Abs((double)words.Single(word) - notes.Single(Header + word));
            var squares = 0.0;
            for (var b = 1; b <= at.Dimension; b++)
            {
                var change = (double)words.Single(word + (2 * b)) - notes.Single(Header + word + (2 * b));
                squares += change * change;
            }

            fixedDrift = constant > fixedDrift ? constant : fixedDrift;
            slopeSquares = squares > slopeSquares ? squares : slopeSquares;
        }

        notes.Single(HasNotes) = 1;
        notes.Single(IsNoting) = isNoting ? 1f : 0f;
        notes.Single(FixedDrift) = (float)fixedDrift;
        notes.Single(DriftPerLength) = (float)Math.Sqrt(slopeSquares);
    }

    [MethodImpl(Inline)]
    public static bool AreBeingNoted<TMemory>(TMemory notes)
        where TMemory : struct, IMemory<TMemory> => notes.Single(IsNoting) != 0;

    /// <summary>The notes of a worker's first lane in the tile that starts with this sample.</summary>
    [MethodImpl(Inline)]
    public static TMemory Leads<TMemory>(in GaussianLayout at, TMemory notes, int tileStart, int lane)
        where TMemory : struct, IMemory<TMemory> => notes.From(tileStart).FromWords(FirstLead(at) + lane);

    /// <summary>Notes the leads of four lanes, less what rounding may have added to them.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Note<T, TMemory>(in GaussianLayout at, TMemory words, TMemory tile, TMemory costs, TMemory leads)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var first = 0; first < Tile; first += Quarter, costs = costs.FromWords(at.CostStride))
        {
            T least = T.Load(costs, 0), next = float.MaxValue, cheapest = 0f;
            for (var k = 1; k < at.Clusters; k++)
            {
                var cost = T.Load(costs, 4 * k * at.CostStride);
                cheapest = T.IfLess(cost, least, k, cheapest);
                next = T.Min(next, T.Max(cost, least));
                least = T.Min(cost, least);
            }

            var error = GaussianScreen<T, TMemory>.Error(at, words, tile.FromWords(first));
            T.Store(T.Fma(-2f, error, next - least), ref leads.Single(first));
            T.Store(cheapest, ref leads.Single(Tile + first));
        }
    }

    /// <summary>
    /// With a lead of m, the other clusters together have under K 2^-m of the probability, and only a uniform that near 0 or 1 can choose
    /// one of them. One is taken from m for the rounding here.
    /// </summary>
    /// <returns>Whether all four lanes' choices were certain, and are written.</returns>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static bool Choose<T, TMemory>(
        in GaussianLayout at, TMemory notes, TMemory words, TMemory tile, TMemory leads, TMemory uniforms, TMemory labels)
        where T : struct, ISingleLane<T>
        where TMemory : struct, IMemory<TMemory>
    {
        for (var first = 0; first < Tile; first += Quarter)
        {
            tile.FromWords((8 * at.Table.TileWords) + (at.Dimension * Tile) + first).Prefetch(0);
            var length = T.Sqrt(T.Load(tile, (at.Dimension * Tile) + first));
            var drift = T.Fma(notes.Single(DriftPerLength), length, notes.Single(FixedDrift));
            var error = GaussianScreen<T, TMemory>.Error(at, words, tile.FromWords(first));
            var lead = T.Fma(-2.001f, drift + error, T.Load(leads, first) - 1f);
            var others = at.Clusters * SingleMath.Exp2(T.IfLess(0f, lead, -lead, 0f));
            var bottom = T.Load(uniforms, first) - 1f;
            var room = T.Min(bottom, 1f - GaussianBlock<TMemory>.UniformCell - bottom);
            if (T.LessMask(others, room) != (1 << SingleLane.Width<T>()) - 1)
            {
                return false;
            }

            T.Store(T.Load(leads, Tile + first), ref labels.Single(first));
        }

        return true;
    }

    [MethodImpl(Inline)]
    private static int FirstLead(in GaussianLayout at) => Header + SingleLane.Pad(GaussianCoefficients.FirstForm(at));
}
