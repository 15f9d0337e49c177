"""The large studies of the race suite, and the pipelines that a user would run on them in place of Skerry.

    race.py simulate STUDY SAMPLES FILE    writes the table, and each sample's group to FILE.groups
    race.py cluster STUDY FILE OUT         writes each sample's cluster to OUT

A pipeline imports its libraries itself, so that its process pays for what it uses and no more.
"""

import sys

import numpy as np

CELLS_AT_ONCE = 2500


def draw_groups(random, samples, count):
    """Groups of unequal size, the largest about four times the smallest."""
    sizes = np.geomspace(1, 4, count)
    return random.choice(count, size=samples, p=sizes / sizes.sum())


def sparse_effects(random, shape, share, size):
    return np.where(random.random(shape) < share, random.normal(0, size, shape), 0)


def write_arrays(random, samples, path):
    """Log intensities of 50,000 probes in 12 groups, under five factors that belong to no group. Probes are in rows."""
    import polars as pl

    probes = 50_000
    groups = draw_groups(random, samples, 12)
    factors = random.standard_normal((5, samples))
    blocks = []
    for _ in range(10):
        rows = probes // 10
        signal = sparse_effects(random, (rows, 12), 0.01, 1.2)[:, groups] + random.normal(0, 0.08, (rows, 5)) @ factors
        noise = random.uniform(0.2, 0.6, (rows, 1)) * random.standard_normal((rows, samples))
        blocks.append((random.normal(7, 1.5, (rows, 1)) + signal + noise).astype(np.float32))
    table = pl.DataFrame(np.vstack(blocks), schema=[f"array{i}" for i in range(samples)], orient="row")
    table.insert_column(0, pl.Series("probe", [f"{j}_at" for j in range(probes)]))
    table.write_csv(path, separator="\t", float_precision=4)
    return groups


def draw_cells(random, samples, genes, count, depth):
    """Negative binomial counts at uneven depth. Each group changes 4% of the genes."""
    from scipy import sparse

    groups = draw_groups(random, samples, count)
    profiles = random.lognormal(0, 1.5, genes) * np.exp(sparse_effects(random, (count, genes), 0.04, 1.5))
    profiles *= depth / profiles.sum(axis=1, keepdims=True)
    blocks = []
    for first in range(0, samples, CELLS_AT_ONCE):
        means = profiles[groups[first : first + CELLS_AT_ONCE]]
        means *= random.lognormal(0, 0.35, (len(means), 1))
        blocks.append(sparse.csr_matrix(random.negative_binomial(4, 4 / (4 + means)).astype(np.float32)))
    return sparse.vstack(blocks, format="csr"), groups


def write_counts(random, samples, path):
    import polars as pl

    counts, groups = draw_cells(random, samples, genes=2000, count=10, depth=1500)
    table = pl.DataFrame(counts.astype(np.int32).toarray(), schema=[f"gene{j}" for j in range(2000)], orient="row")
    table.insert_column(0, pl.Series("cell", [f"cell{i}" for i in range(samples)]))
    table.write_csv(path)
    return groups


def write_atlas(random, samples, path):
    import anndata

    counts, groups = draw_cells(random, samples, genes=10_000, count=24, depth=1200)
    anndata.AnnData(counts).write_h5ad(path)
    return groups


def mixture_of_components(path):
    """The 2,000 most variable probes, 15 components, and a Gaussian mixture of one covariance chosen by BIC."""
    import polars as pl
    from sklearn.decomposition import PCA
    from sklearn.mixture import GaussianMixture

    probes = pl.read_csv(path, separator="\t")[:, 1:].to_numpy()
    most_variable = np.argpartition(probes.var(axis=1), -2000)[-2000:]
    scores = PCA(n_components=15, svd_solver="randomized", random_state=0).fit_transform(probes[most_variable].T)
    mixtures = (GaussianMixture(count, covariance_type="tied", random_state=0).fit(scores) for count in range(1, 16))
    return min(mixtures, key=lambda mixture: mixture.bic(scores)).predict(scores)


def leiden(path):
    """The steps of scanpy's own tutorial, on 30 components."""
    import scanpy as sc

    if path.endswith(".h5ad"):
        cells = sc.read_h5ad(path)
    else:
        import polars as pl

        cells = sc.AnnData(pl.read_csv(path)[:, 1:].to_numpy().astype(np.float32))
    sc.pp.normalize_total(cells)
    sc.pp.log1p(cells)
    if cells.n_vars > 2000:
        sc.pp.highly_variable_genes(cells, n_top_genes=2000, subset=True)
    sc.pp.pca(cells, n_comps=30)
    sc.pp.neighbors(cells)
    sc.tl.leiden(cells, flavor="igraph", n_iterations=2)
    return cells.obs["leiden"].cat.codes.to_numpy()


def main(action, study, *words):
    if action == "simulate":
        samples, path = words
        write = {"wide": write_arrays, "tall": write_counts, "atlas": write_atlas}[study]
        np.savetxt(f"{path}.groups", write(np.random.default_rng(1), int(samples), path), fmt="%d")
    else:
        path, out = words
        np.savetxt(out, (mixture_of_components if study == "wide" else leiden)(path), fmt="%d")


if __name__ == "__main__":
    main(*sys.argv[1:])
