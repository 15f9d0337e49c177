namespace Skerry.Kernels;

/// <summary>Successive draws for one item. It is a mutable struct: keep it in a local, and pass it by reference.</summary>
internal struct RandomStream
{
    private readonly RandomKey key;
    private readonly int purpose;
    private readonly int item;
    private int position;

    // Uniforms and normals both come in pairs. Zero, which neither can be, means that none is left over.
    private double spareUniform;
    private double spareNormal;

    [MethodImpl(Inline)]
    public RandomStream(RandomKey key, int purpose, int item)
    {
        this.key = key;
        this.purpose = purpose;
        this.item = item;
    }

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(Inline)]
    public double Uniform()
    {
        var uniform = spareUniform;
        spareUniform = 0;
        if (uniform == 0)
        {
            uniform = key.Block(purpose, item, position++, out var second);
            spareUniform = second;
        }

        return uniform;
    }

    /// <summary>One of 0 to count - 1.</summary>
    [MethodImpl(Inline)]
    public int Index(int count) => (int)(Uniform() * count);

    /// <summary>The Metropolis-Hastings decision. NaN is refused in so many words, since ILGPU's comparisons would accept it.</summary>
    [MethodImpl(Inline)]
    public bool Accept(double logRatio)
    {
        var threshold = LaneMath.Log(Uniform());
        return !double.IsNaN(logRatio) && threshold < logRatio;
    }

    /// <summary>Standard normal, by Marsaglia's polar method.</summary>
    [MethodImpl(Hot)]
    public double Normal()
    {
        var normal = spareNormal;
        spareNormal = 0;
        while (normal == 0)
        {
            var x = (2 * key.Block(purpose, item, position++, out var second)) - 1;
            var y = (2 * second) - 1;
            var radius = (x * x) + (y * y);
            if (radius < 1)
            {
                var scale = Math.Sqrt(-2 * LaneMath.Log(radius) / radius);
                normal = x * scale;
                spareNormal = y * scale;
            }
        }

        return normal;
    }

    /// <summary>Gamma with rate 1. Below a shape of about 0.05 it can underflow to zero: use <see cref="LogOfGamma"/>.</summary>
    [MethodImpl(Hot)]
    public double Gamma(double shape)
    {
        var draw = GammaFromOne(shape < 1 ? shape + 1 : shape);
        return shape < 1 ? draw * LaneMath.Exp(LaneMath.Log(Uniform()) / shape) : draw;
    }

    /// <summary>The log of a Gamma draw with rate 1, finite for the tiniest shape.</summary>
    [MethodImpl(Hot)]
    public double LogOfGamma(double shape)
    {
        var log = LaneMath.Log(GammaFromOne(shape < 1 ? shape + 1 : shape));
        return shape < 1 ? log + (LaneMath.Log(Uniform()) / shape) : log;
    }

    /// <summary>
    /// Marsaglia and Tsang (2000), for a shape of at least 1. It ends on NaN too, so that a bad state cannot hang a device.
    /// </summary>
    [MethodImpl(Hot)]
    private double GammaFromOne(double shape)
    {
        var d = shape - (1.0 / 3);
        var c = 1 / Math.Sqrt(9 * d);
        for (var attempt = 0; attempt < 200; attempt++)
        {
            var x = Normal();
            var root = 1 + (c * x);
            var v = root * root * root;
            var u = Uniform();
            if (root > 0 && (u < 1 - (0.0331 * x * x * x * x) || LaneMath.Log(u) < (0.5 * x * x) + (d * (1 - v + LaneMath.Log(v)))))
            {
                return d * v;
            }
        }

        return d;
    }
}
