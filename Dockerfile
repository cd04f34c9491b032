# Both programs and the sample, and nothing else. See docs/deploy.md.
ARG BUILD_IMAGE=golang:1.26

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags='-s -w' -o /image/bin/ ./cmd/... \
 && /image/bin/coordinator init /image/sample \
 && mkdir -m 1777 /image/tmp \
 && mkdir -p /owned/store

FROM scratch
COPY --from=build /image /
# A new volume at /store takes this folder's owner.
COPY --from=build --chown=65532:65532 /owned /
ENV PATH=/bin TMPDIR=/tmp
USER 65532:65532
CMD ["coordinator", "--help"]
