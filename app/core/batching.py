"""Answers in one go the questions that arrive while an earlier one is being answered."""

import asyncio
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, TypeVar

Topic = TypeVar("Topic", bound=Hashable)
Question = TypeVar("Question", bound=Hashable)
Answer = TypeVar("Answer")


class Batcher(Generic[Topic, Question, Answer]):
    """Calls `answer` in a thread, for at most `most` questions on one topic at a time.

    Nothing waits for a batch to fill, and no question joins one that has begun. So a lone
    question is answered at once, no answer is stale, and each gets cheaper as the load grows.
    """

    def __init__(
        self, answer: Callable[[Topic, Sequence[Question]], Mapping[Question, Answer]], most: int
    ) -> None:
        self._answer, self._most = answer, most
        self._queues: dict[Hashable, list[tuple[Question, asyncio.Future[Answer]]]] = {}
        self._tasks: set[asyncio.Task[None]] = set()

    async def ask(self, topic: Topic, question: Question) -> Answer:
        """The answer to one question. An error reaches all who asked in the same batch."""
        loop = asyncio.get_running_loop()
        if (loop, topic) not in self._queues:
            self._queues[loop, topic] = []
            task = loop.create_task(self._work_off(topic))
            self._tasks.add(task)
            task.add_done_callback(self._tasks.discard)
        future: asyncio.Future[Answer] = loop.create_future()
        self._queues[loop, topic].append((question, future))
        return await future

    async def _work_off(self, topic: Topic) -> None:
        name = asyncio.get_running_loop(), topic
        queue = self._queues[name]
        try:
            while batch := queue[: self._most]:
                del queue[: self._most]
                await self._settle(topic, batch)
        finally:
            del self._queues[name]

    async def _settle(
        self, topic: Topic, batch: list[tuple[Question, asyncio.Future[Answer]]]
    ) -> None:
        try:
            answers = await asyncio.to_thread(self._answer, topic, [asked for asked, _ in batch])
            for question, future in batch:
                if not future.done():
                    future.set_result(answers[question])
        except Exception as error:
            for _, future in batch:
                if not future.done():
                    future.set_exception(error)
