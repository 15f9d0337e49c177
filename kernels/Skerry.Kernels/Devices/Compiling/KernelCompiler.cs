using System.Collections.Immutable;
using System.Globalization;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Frontend;
using ILGPU.IR;
using ILGPU.IR.Transformations;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Skerry.Kernels;

/// <summary>
/// From the IL of an <see cref="IKernel"/> or an <see cref="IGroupKernel"/> to PTX or OpenCL C. The text does not depend on the device,
/// so tests see exactly the code that a GPU is given.
/// </summary>
internal static partial class KernelCompiler
{
    /// <summary>The name of the entry point in either language.</summary>
    public const string EntryName = "Kernel_Run";

    /// <summary>The parameter through which OpenCL code that uses shared memory is given it.</summary>
    public const string SharedParameter = "dynamic_shared_memory";

    /// <summary>The architecture that the PTX names. A driver compiles it for any later one.</summary>
    public static CudaArchitecture Architecture => CudaArchitecture.SM_70;

    /// <summary>A kernel's type as people read it, such as "ScreenKernel-GaussianEffects".</summary>
    public static string NameOf(Type kernel) =>
        string.Join('-', kernel.GenericTypeArguments.Select(NameOf).Prepend(kernel.Name.Split('`')[0]));

    public static string Ptx(Type kernel)
    {
        using var context = NewContext();
        using var target = new PTXBackend(context, Architecture, CudaInstructionSet.ISA_60, null!);
        var text = ((PTXCompiledKernel)Compile(kernel, target, shuffles: true)).PTXAssembly;

        // ILGPU promises the driver that a branch is uniform when its condition comes from constants, even if threads chose
        // among those constants differently. A broken promise is undefined; the driver finds uniform branches by itself.
        return text.Replace("bra.uni", "bra", StringComparison.Ordinal).Replace("brx.idx.uni", "brx.idx", StringComparison.Ordinal);
    }

    /// <param name="kernel">The kernel's type.</param>
    /// <param name="shuffles">Whether the device has sub-group shuffles; if not, groups cooperate through shared memory alone.</param>
    public static string OpenCL(Type kernel, bool shuffles)
    {
        using var context = NewContext();
        var capabilities = new CLCapabilityContext(
            float16: false, float64: true, genericAddressSpace: false, int64_Atomics: false, shuffles);
        using var target = new CLBackend(context, capabilities, CLDeviceVendor.Other, CLCVersion.CL20);
        var text = Renumbered(((CLCompiledKernel)Compile(kernel, target, shuffles)).Source);

        // ILGPU keeps the address of shared memory in a variable of the whole program, which every group would write.
        text = SharedVariables().Replace(text, "${between}${variables}");

        // Its atomics need the generic address space, which many devices lack, and order all memory, which a count does not need.
        text = AtomicAddition().Replace(text, "atomic_add(");

        // It writes -1 as 4294967295, and some drivers print their warnings on the user's terminal.
        return "#pragma clang diagnostic ignored \"-Wconstant-conversion\"\n" + (shuffles ? IntrinsicCode.OpenCLShuffles : "") + text;
    }

    private static Context NewContext() => Context.Create(builder =>
    {
        IntrinsicCode.Register(builder);
        builder.Optimize(OptimizationLevel.O2).Inlining(InliningMode.Aggressive);
    });

    private static CompiledKernel Compile(Type kernel, ILGPU.Backends.Backend target, bool shuffles)
    {
        var form = shuffles ? typeof(GroupEntry.WithShuffles) : typeof(GroupEntry.WithoutShuffles);
        var entry = EntryPointDescription.FromExplicitlyGroupedKernel(kernel.IsAssignableTo(typeof(IGroupKernel))
            ? typeof(GroupEntry).GetMethod(nameof(GroupEntry.Run))!.MakeGenericMethod(kernel, form)
            : typeof(DeviceEntry).GetMethod(nameof(DeviceEntry.Run))!.MakeGenericMethod(kernel));

        // ILGPU's placing of code moves a load to where its value is used, even past a barrier. A driver places code by itself.
        Passes(target) = [.. Passes(target).Select(passes => Transformer.Create(
            passes.Configuration, [.. passes.Transformations.Select(pass => pass is CodePlacement ? new LoopRepair() : pass)]))];

        // Left to itself, NVIDIA's assembler spills registers to fit more groups on a multiprocessor.
        var launch = new KernelSpecialization(DeviceBackend.LargestGroup, minNumGroupsPerMultiprocessor: 1);
        return target.Compile(Translate(target.Context, entry), entry, launch);
    }

    /// <summary>ILGPU numbers names by all that it compiled before, which would make a driver miss its cache.</summary>
    private static string Renumbered(string source)
    {
        var numbers = new Dictionary<string, string>();
        return SerialNumber().Replace(source, match =>
        {
            numbers.TryAdd(match.Value, numbers.Count.ToString(CultureInfo.InvariantCulture));
            return numbers[match.Value];
        });
    }

    [GeneratedRegex(@"(?<=\b(?:type|shared_var(?:_len)?|[A-Z][A-Za-z0-9]*)_)\d+")]
    private static partial Regex SerialNumber();

    [GeneratedRegex(@"^(?<variables>local double\* \w+;\s+int \w+;\s+)(?<between>.*?^kernel void [^{]*\{\s+)",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex SharedVariables();

    [GeneratedRegex(@"atomic_fetch_add\s*\(\s*\(atomic_int\s*\*\)")]
    private static partial Regex AtomicAddition();

    /// <summary>ILGPU's front end, with the inlining decided here: a NoInlining hint is meant for the CPU's compiler alone.</summary>
    private static Method Translate(Context context, EntryPointDescription entry)
    {
        using var phase = context.BeginCodeGeneration();
        CodeGenerationResult result;
        using (var frontEnd = phase.BeginFrontendCodeGeneration())
        {
            result = frontEnd.GenerateCode(entry.MethodSource);
        }

        if (phase.IsFaulted)
        {
            throw phase.LastException!;
        }

        foreach (var method in phase.IRContext.Methods.Where(method => method.HasSource && method.HasImplementation))
        {
            if (method.Source.IsDefined(typeof(SubroutineAttribute), inherit: false))
            {
                method.RemoveFlags(MethodFlags.Inline);
            }
            else
            {
                method.AddFlags(MethodFlags.Inline);
            }
        }

        phase.Optimize();
        return result.Result!;
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<KernelTransformers>k__BackingField")]
    private static extern ref ImmutableArray<Transformer> Passes(ILGPU.Backends.Backend target);
}
