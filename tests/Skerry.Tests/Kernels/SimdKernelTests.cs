using Skerry.Compute;
using Skerry.Kernels;

namespace Skerry.Tests.Kernels;

public class SimdKernelTests
{
    /// <summary>The least that the OpenCL standard lets a device offer.</summary>
    private const int PortableArgumentBytes = 1024;

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void Every_width_agrees_with_one_double(string name)
    {
        foreach (var bits in SelfTest.SimdWidths)
        {
            using var backend = new CpuBackend(bits: bits);
            Checks.Agree(Checks.Named(name), backend);
        }
    }

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void Threads_change_no_bit(string name)
    {
        using CpuBackend one = new(threads: 1);
        using CpuBackend three = new(threads: 3);
        Assert.Equal(Checks.Named(name).Run(one), Checks.Named(name).Run(three));
    }

    [Theory]
    [MemberData(nameof(Checks.Names), MemberType = typeof(Checks))]
    public void A_check_launches_kernels_that_fit_any_device_and_gives_varied_numbers(string name)
    {
        using var backend = new KernelSurvey();
        Assert.True(Checks.Named(name).Run(backend).Distinct().Count() > 3);
        Assert.NotEmpty(backend.ArgumentBytes);
        Assert.All(backend.ArgumentBytes.Values, bytes => Assert.InRange(bytes, 1, PortableArgumentBytes));
    }

    [Fact]
    public void Every_kernel_and_every_part_that_one_is_generic_over_is_reached_by_a_check()
    {
        using var backend = new KernelSurvey();
        foreach (var check in Discovery.All<IKernelCheck>())
        {
            check.Run(backend);
        }

        var structs = new[] { typeof(IKernel), typeof(IKernelCheck) }.SelectMany(type => type.Assembly.GetTypes())
            .Where(type => type.IsValueType).ToList();
        Type[] contracts = [typeof(IKernel), typeof(IGroupKernel), typeof(ISweepLayout)];
        var kernels = structs.Where(type => contracts.Any(type.IsAssignableTo)).ToList();
        var roles = kernels.SelectMany(type => type.GetGenericArguments()).SelectMany(part => part.GetGenericParameterConstraints())
            .Where(role => role.IsInterface).Select(Definition).ToHashSet();
        var parts = structs.Where(type => type.GetInterfaces().Select(Definition).Any(roles.Contains));
        Assert.Empty(kernels.Union(parts).Except(backend.ArgumentBytes.Keys.SelectMany(Within)));
    }

    private static Type Definition(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;

    private static IEnumerable<Type> Within(Type type) => type.GenericTypeArguments.SelectMany(Within).Append(Definition(type));
}
