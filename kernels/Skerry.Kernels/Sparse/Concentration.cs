namespace Skerry.Kernels.Sparse;

/// <summary>The Gibbs update of a Dirichlet process's concentration.</summary>
internal static class Concentration
{
    /// <summary>Keeps a gamma draw from being zero.</summary>
    public const double Tiny = 1e-100;

    /// <summary>
    /// The auxiliary variables of Escobar and West (1995), in the form of Teh et al. (2006) that lets processes share a concentration:
    /// what one process adds to the shape and rate of its gamma conditional.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static GammaPrior Augment(double concentration, double members, int atoms, ref RandomStream random)
    {
        if (atoms == 0)
        {
            return new(0, 0);
        }

        var x = random.Gamma(concentration + 1);
        var y = random.Gamma(members);
        return new(random.Uniform() * (members + concentration) < members ? atoms - 1 : atoms, LaneMath.Log1p(y / x));
    }

    /// <summary>A draw from a gamma prior that has gained this shape and rate.</summary>
    [MethodImpl(Inline)]
    public static double Draw(GammaPrior prior, double shape, double rate, ref RandomStream random) =>
        (random.Gamma(prior.Shape + shape) + Tiny) / (prior.Rate + rate);
}
