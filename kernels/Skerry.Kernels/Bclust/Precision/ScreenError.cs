namespace Skerry.Kernels.Bclust;

/// <summary>
/// A bound on the error of a screened score. It is the sum of three shares, those of the two clusters and of their partition, which
/// <see cref="UpdateKernel{TSlab}"/> works out whenever one of them changes.
/// </summary>
/// <remarks>
/// <para>
/// A term is t = log(exp x + exp s + exp y), with x = -L, s = log(1 - p) - a_i - a_j and y = log p + log B - a_i - a_j. Its derivatives
/// in x, s and y are positive and add up to 1, so no error in them is magnified. Let u = 2^-24, so that a rounding is at most u of its
/// result; OpenCL allows a division 5 u and a root 6 u. Let m = S^2 / (2 W), R = m_i + m_j and H = |a_i| + |a_j|.
/// </para>
/// <para>
/// 1. By Cauchy and Schwarz, (|S_i| + |S_j|)^2 / (2 (W_i + W_j)) is at most R. So is log B, as exp(S theta - W theta^2 / 2) is at most
/// exp m. Hence, although S_i + S_j may cancel, a relative error r in S_i and S_j moves log B by at most 2 r R.
/// </para>
/// <para>
/// 2. Gaussian effects: S has 2 roundings, which count twice, the slope 3 + 5 and the products 2. That makes 14 u R. Laplace effects:
/// |d log M / dz| is below 0.8 - z for negative z, where z^2 is at most 2 R, and below both 0.8 and 1 / z for positive z. A relative
/// error r in z therefore costs under r (2.8 R + 1). With 17 roundings in z, of which 12 are in 1 / sqrt W, and 3 R in the growth, that
/// makes 51 u R. The pooled slab adds 8 roundings to S and to W, which cost at most 34 u R, and its own term has 16 u R.
/// </para>
/// <para>
/// 3. The rest is linear: 3 u H to form y, and u (R + H) for its last sum. The largest of x, s and y is at most R + H + max(x, 0) in
/// size. Adding it up costs one rounding in the compensated sum, one to join the compensation, and four across a lane. x itself is
/// rounded once, and counts only as far as it is positive or near the others. In all: 8 u R, 11 u H and 7 u max(x, 0). The pooled slab's
/// g is treated as a is.
/// </para>
/// <para>
/// 4. log p, log(1 - p), and the part of log B that depends on W alone, which is at most 20 in size for a model that
/// <see cref="IsBounded"/>, suffer no more roundings than a does. The approximations of <see cref="Rough{T}"/> add 1.6e-5 in the three
/// exponentials, at most 1.1e-5 in log B, and under 3e-6 in the product and its log.
/// </para>
/// <para>
/// The ranges of d hold the values that the screen computed. The bound on a score's rise is exact for those, and a term's derivative in
/// d is at most 1 whatever L is, so this same error covers a score that has waited.
/// </para>
/// </remarks>
/// <param name="PerMass">What each unit of a cluster's m adds to its share.</param>
/// <param name="PerVariable">What each variable adds to a partition's share; 0 if the model cannot be screened.</param>
internal readonly record struct ScreenError(double PerMass, double PerVariable)
{
    /// <summary>u, and 2% for the products of roundings and for the rounding of the shares themselves.</summary>
    public const double Rounding = 1.02 / (1 << 24);

    /// <summary>What each unit of |a| or |g| adds to a cluster's share, and each unit of max(-L, 0) to a partition's.</summary>
    public const double PerLog = 11 * Rounding, PerLogOdds = 7 * Rounding;

    /// <summary>No float in a slot is larger than this, so that nothing overflows.</summary>
    public const float LargestValue = 1e8f;

    /// <summary>A slot with a value that had to be cut to the largest has a share above this.</summary>
    private const double LargestShare = 40;

    /// <summary>Marks such a slot. Its scores are given an error beyond any score.</summary>
    private const float Unbounded = 1e30f;

    private const double Endless = 1e250;

    public bool CanScreen
    {
        [MethodImpl(Inline)]
        get => PerVariable != 0;
    }

    public static ScreenError Of(bool isGaussian, bool isPooled, Selection selection)
    {
        var roundings = (isGaussian ? 14 : 51) + (isPooled ? 50 : 0) + 8;
        var constants = 20 - selection.LogP - (selection.LogNotP == LaneMath.LogZero ? 0 : selection.LogNotP);
        return new ScreenError(roundings * Rounding, (isGaussian ? 2e-5 : 3e-5) + (constants * PerLog));
    }

    /// <summary>The share to note for a slot. Where the floats may not stand for the doubles, it leaves every score open.</summary>
    [MethodImpl(Inline)]
    public static float Share(double share) => share < LargestShare ? (float)share : Unbounded;

    /// <summary>The bound on a tile's part of a score, from the sum of the three shares.</summary>
    [MethodImpl(Inline)]
    public static double OfShares(float shares) => shares < Unbounded ? shares : Endless;

    /// <summary>Whether the bound holds for an effect of this variance, in units of the noise's.</summary>
    public static bool IsBounded(double effectVariance) => effectVariance is >= 1e-4 and <= 1e6;
}
